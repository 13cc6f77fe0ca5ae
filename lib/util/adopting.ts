/**
 * The fields of a subclass land on the object that is passed to this constructor. No other code can see a private field
 * that is added in this way, and adding it takes a fifth of the time of an entry in a weak map.
 */
export class Adopting {
  constructor(instance: object) {
    return instance;
  }
}

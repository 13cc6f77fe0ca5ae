/** In `keyed(service, anyKey)`: a registration answers every key that has none of its own; `all` lists every key. */
export const anyKey: unique symbol = /* @__PURE__ */ Symbol.for('tenon:#anyKey');

/** The key of the method by which `autoMock` answers what nobody registered. */
export const standInKey: unique symbol = /* @__PURE__ */ Symbol.for('tenon-di.standIn');

export interface StandInMaker {
  /** Gives the function that makes the stand-in, or nothing if it declines. The key is `undefined` if there is none. */
  [standInKey](service: unknown, key: unknown): (() => unknown) | undefined;
}

import { Module } from '../entries/index.js';
import { closerKey, factsKey, type Catalog } from '../protocol/generics.js';
import { isFunction, isObject } from '../util/values.js';
import { CatalogCloser } from './closer.js';
import type { GenericFact } from './facts.js';
import { refusal } from './refusal.js';

/** Lets the container close open registrations. `autowire` registers it where a project needs it. */
export class GenericsModule extends Module {
  /** @param facts What `tenon generate` found out about the types. It is called at build. */
  constructor(facts: () => readonly GenericFact[] = () => []) {
    super();
    if (!isFunction(facts)) throw refusal('GenericsModule needs a function that gives its facts, or nothing.');
    // They are set here so that the published type of the class does not show them.
    Object.assign(this, {
      [closerKey]: (catalog: Catalog, unkeyed: symbol) => new CatalogCloser(catalog, unkeyed),
      [factsKey]: () => checked(facts()),
    });
  }
}

function checked(facts: unknown): readonly GenericFact[] {
  if (Array.isArray(facts) && facts.every((fact) => isObject(fact) && fact.type !== undefined))
    return facts as GenericFact[];
  throw refusal('GenericsModule needs an array of facts, each with a type.\nRun tenon generate again.');
}

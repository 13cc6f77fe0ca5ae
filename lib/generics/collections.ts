// What `all` and `index` find under an open token: every closed registration, and those by their first argument's class.
import { anyKey, TenonError } from '../entries/index.js';
import type { Entry, Offer } from '../protocol/generics.js';
import { listSome, nameOf } from '../util/names.js';
import { Bindings, normalType } from './bindings.js';
import type { Facts } from './facts.js';
import { generateHint, refusal } from './refusal.js';
import { titleOf } from './template.js';
import { Type } from './types.js';

export interface Registrations {
  readonly facts: Facts;
  /** The offers that were registered as closed types. */
  readonly offers: readonly Offer[];
  /** Whether an open registration has the same head. */
  readonly hasTemplates: boolean;
  readonly entryOf: (service: unknown) => Entry | undefined;
}

export class Collection {
  readonly entry: Entry = { members: [], chosen: undefined, keyed: new Map() };
  readonly #pattern: Type;
  readonly #facts: Facts;
  /** The services whose first argument is no class. */
  readonly #keyless: Type[] = [];
  /** The types that must have a registration, and have none. */
  readonly #unserved: Type[] = [];

  constructor(pattern: Type, { facts, offers, hasTemplates, entryOf }: Registrations) {
    this.#pattern = pattern;
    this.#facts = facts;
    const members: Offer[] = [];
    for (const service of new Set(offers.map((offer) => offer.service))) {
      const type = Type.ifGeneric(service);
      if (type?.head !== pattern.head || !new Bindings(facts).match(pattern, type)) continue;
      const entry = entryOf(service)!;
      members.push(...entry.members.filter(isWritten));
      const [first] = facts.argumentsOf(type);
      const Class = first && facts.classOf(first);
      if (first?.isAny) entry.keyed?.forEach((each, key) => this.#addUnder(key, each));
      else if (Class) this.#addUnder(Class, entry);
      else if (entry.chosen) this.#keyless.push(type);
    }
    const seen = new Set<unknown>();
    this.entry.members = members
      .sort((first, second) => first.order! - second.order!)
      .filter(({ component }) => seen.size < seen.add(component).size);

    const keyed = this.entry.keyed!;
    for (const type of pattern.isWhollyOpen ? facts.keysOf(pattern) : []) {
      const Class = facts.classOf(type);
      if (!Class || keyed.has(Class)) continue;
      const entry = entryOf(normalType(pattern.head, [type], facts).service);
      if (entry?.chosen) this.#addUnder(Class, entry);
      else if (!keyed.has(anyKey)) this.#unserved.push(type);
    }
    this.entry.isPartial = hasTemplates && !keyed.has(anyKey);
  }

  /** Throws unless each class has a key, and, unless the index gives arrays, exactly one registration. */
  checkIndex(givesArrays: boolean): void {
    const { name } = this.#pattern.head;
    if (this.#keyless.length) {
      const isUnknown = this.#keyless.some(({ args: [first] }) => !first || !this.#facts.knows(first));
      throw refusal(
        `The index has no key for ${listSome(this.#keyless.map((each) => each.name))}, whose first type argument is not known as a class.\n` +
          (isUnknown ? generateHint : 'Make that type a class.'),
      );
    }
    if (givesArrays) return;
    const contested = [...this.entry.keyed!].flatMap(([key, entry]) => {
      if (entry.members.length < 2) return [];
      const rivals = rivalsIn(entry).map(({ component }) => titleOf(component.definition));
      return rivals.length > 1 ? `${nameOf(key)} has ${rivals.join(' and ')}` : [];
    });
    if (contested.length) {
      throw refusal(
        `The index takes one ${name} for each class, but ${listSome(contested)}.\nKeep one, use replacing(), or ask for an index of arrays.`,
      );
    }
    if (this.#unserved.length) {
      const text = `The index has no ${name} for ${listSome(this.#unserved.map((each) => each.name))}.\nRegister one, or make the class abstract.`;
      throw new TenonError('missing-service', text);
    }
  }

  #addUnder(key: unknown, { members, chosen }: Entry): void {
    if (!chosen) return;
    const keyed = this.entry.keyed!;
    const earlier = keyed.get(key);
    keyed.set(key, {
      members: earlier ? [...earlier.members, ...members] : members,
      chosen: earlier?.chosen && !isWritten(chosen) ? earlier.chosen : chosen,
      keyed: undefined,
    });
  }
}

function isWritten({ component }: Offer): boolean {
  return !component.definition.template;
}

/** A composite speaks for its members, and a child scope may override what it inherits. */
function rivalsIn({ members, chosen }: Entry): Offer[] {
  const { definition, level } = chosen!.component;
  if (definition.kind === 'composite') return [];
  const overrides = (each: Offer): boolean => each.service === chosen!.service && each.component.level < level;
  return members.filter((each) => isWritten(each) && !overrides(each));
}

// What `all` and `index` find under an open token: every closed registration, and those by their first argument's class.
import { anyKey, TenonError } from '../entries/index.js';
import type { Entry, Offer } from '../protocol/generics.js';
import { nameOf } from '../util/names.js';
import { Bindings, normalType } from './bindings.js';
import type { Facts } from './facts.js';
import { isGenerated } from './identity.js';
import { generateHint, refusal } from './refusal.js';
import { anyType, argumentsOf, headOf, isWhollyOpen } from './shapes.js';
import { titleOf } from './template.js';

export interface Registrations {
  readonly facts: Facts;
  /** The offers that were registered as closed types. */
  readonly offers: readonly Offer[];
  /** Whether an open registration has the same head. */
  readonly hasTemplates: boolean;
  entryOf(service: unknown): Entry | undefined;
}

export class Collection {
  readonly entry: Entry = { members: [], chosen: undefined, keyed: new Map() };
  readonly #pattern: unknown;
  readonly #facts: Facts;
  /** The services whose first argument is no class. */
  readonly #keyless: unknown[] = [];
  /** The types that must have a registration, and have none. */
  readonly #unserved: unknown[] = [];

  constructor(pattern: unknown, { facts, offers, hasTemplates, entryOf }: Registrations) {
    this.#pattern = pattern;
    this.#facts = facts;
    const head = headOf(pattern);
    const services = new Set(offers.map(({ service }) => service).filter((each) => headOf(each) === head));
    const members: Offer[] = [];
    for (const service of services) {
      if (!new Bindings(facts).match(pattern, service)) continue;
      const entry = entryOf(service)!;
      members.push(...entry.members.filter(isWritten));
      const [first] = new Bindings(facts).allArgumentsOf(service);
      const Class = facts.classOf(first);
      if (first === anyType) entry.keyed?.forEach((each, key) => this.#addUnder(key, each));
      else if (Class) this.#addUnder(Class, entry);
      else if (entry.chosen) this.#keyless.push(service);
    }
    const seen = new Set<unknown>();
    this.entry.members = members
      .sort((first, second) => first.order! - second.order!)
      .filter(({ component }) => seen.size < seen.add(component).size);

    const keyed = this.entry.keyed!;
    for (const type of isWhollyOpen(pattern) ? facts.keysOf(head) : []) {
      const Class = facts.classOf(type);
      if (!Class || keyed.has(Class)) continue;
      const entry = entryOf(normalType(head, [type], facts));
      if (entry?.chosen) this.#addUnder(Class, entry);
      else if (!keyed.has(anyKey)) this.#unserved.push(type);
    }
    this.entry.isPartial = hasTemplates && !keyed.has(anyKey);
  }

  /** Throws unless each class has a key, and, unless the index gives arrays, exactly one registration. */
  checkIndex(givesArrays: boolean): void {
    const name = nameOf(headOf(this.#pattern));
    if (this.#keyless.length) {
      const isUnknown = this.#keyless.some((each) => isGenerated(each) && !this.#facts.knows(argumentsOf(each)[0]));
      throw refusal(
        `The index has no key for ${listOf(this.#keyless.map(nameOf))}, whose first type argument is not known as a class.\n` +
          (isUnknown ? generateHint : 'Make that type a class.'),
      );
    }
    if (givesArrays) return;
    const contested = [...this.entry.keyed!].flatMap(([key, entry]) => {
      const rivals = rivalsIn(entry).map(({ component }) => titleOf(component.definition));
      return rivals.length > 1 ? `${nameOf(key)} has ${rivals.join(' and ')}` : [];
    });
    if (contested.length) {
      throw refusal(
        `The index takes one ${name} for each class, but ${listOf(contested)}.\nKeep one, use replacing(), or ask for an index of arrays.`,
      );
    }
    if (this.#unserved.length) {
      const text = `The index has no ${name} for ${listOf(this.#unserved.map(nameOf))}.\nRegister one, or make the class abstract.`;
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

function listOf(items: readonly string[]): string {
  return items.slice(0, 10).join(', ') + (items.length > 10 ? `, and ${items.length - 10} more` : '');
}

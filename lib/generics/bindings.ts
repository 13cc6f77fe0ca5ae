import type { Facts } from './facts.js';
import { generateHint, refusal } from './refusal.js';
import { closedWith } from './tokens.js';
import { Type } from './types.js';

/** What the type parameters of one registration stand for. They are found by matching its patterns with closed types. */
export class Bindings {
  readonly types: Type[] = [];
  readonly facts: Facts;
  /** The pattern that was bound last. */
  pattern: Type | undefined;
  readonly #anyFitsAll: boolean;
  #failsConstraint = false;
  #unjudged: [type: Type, constraint: Type] | undefined;

  /** @param anyFitsAll A decorator of `Handler<C, void>` also wraps a `Handler<any, any>`, which may well be one. */
  constructor(facts: Facts, anyFitsAll = false) {
    this.facts = facts;
    this.#anyFitsAll = anyFitsAll;
  }

  /** Like `match`, and an open token binds the parameters by position. */
  bind(pattern: Type, type: Type): boolean {
    this.pattern = pattern;
    if (!this.match(pattern, type)) return false;
    if (!pattern.isWhollyOpen) return true;
    return this.facts.argumentsOf(type).every((each, position) => (this.types[position] ??= each) === each);
  }

  /** Whether the type has the pattern's form, whatever its constraints say. It throws where that cannot be told. */
  match(pattern: Type, type: Type): boolean {
    const fitsAll = this.#anyFitsAll && type.isAny;
    const { position, head, args } = pattern;
    if (position !== undefined) {
      for (const constraint of args) {
        const verdict = this.facts.verdict(type, constraint);
        if (verdict === undefined) this.#unjudged ??= [type, constraint];
        else this.#failsConstraint ||= !verdict;
      }
      const known = this.types[position];
      if (!known || (this.#anyFitsAll && known.isAny)) this.types[position] = type;
      return this.types[position] === type || fitsAll;
    }
    if (fitsAll) return args.every((each) => this.match(each, type));
    if (!args.length) return pattern === type || pattern.isWildcard;
    // A generated type whose arguments are all defaults is written without any.
    if (head !== type.head || !(type.args.length || type.spelling)) return false;
    if (pattern.isWhollyOpen) return true;
    const wanted = this.facts.argumentsOf(pattern);
    const given = this.facts.argumentsOf(type);
    if (wanted.length === given.length) return wanted.every((each, at) => this.match(each, given[at]!));
    const mend = type.spelling ? generateHint : 'Give generic() the same number each time.';
    throw refusal(`${pattern.name} and ${type.name} differ in their number of type arguments.\n${mend}`);
  }

  /** Whether the matched types meet their constraints. It throws if none is known to fail, and one is not known. */
  meetsConstraints(): boolean {
    if (this.#failsConstraint || !this.#unjudged) return !this.#failsConstraint;
    const [type, constraint] = this.#unjudged;
    const mend = type.spelling ? generateHint : 'Without tenon generate, both must be classes.';
    throw refusal(`It is not known whether ${type.name} extends ${constraint.name}.\n${mend}`);
  }

  /** The pattern with its parameters filled in. Wildcards stay. */
  fill(pattern: Type): Type {
    const { position, args } = pattern;
    if (position !== undefined) {
      if (this.types[position]) return this.types[position];
      throw refusal(
        `Nothing says what its type argument ${position + 1} is.\nRegister it as() an open token, or as a closed type that has this argument.`,
      );
    }
    if (!pattern.isOpen || !args.length || pattern.isWhollyOpen) return pattern;
    return normalType(
      pattern.head,
      args.map((each) => this.fill(each)),
      this.facts,
    );
  }
}

/** The token that the type would have been registered under. */
export function normalType(head: Type, given: readonly Type[], facts: Facts): Type {
  // By hand a class stands for itself, where generated code has a token for it.
  let args = head.spelling
    ? given
    : given.map((each) => (each.args.length ? each : Type.of(facts.classOf(each) ?? each.service)));
  const defaults = facts.defaultsOf(head);
  // `Handler<?>` would mean any number of arguments, so a type with a wildcard keeps them all.
  if (defaults.length && !args.some((each) => each.isOpen)) {
    const isWritten = (each: Type, at: number): boolean =>
      each !== (given[defaults[at]?.position ?? -1] ?? defaults[at]);
    args = args.slice(0, given.findLastIndex(isWritten) + 1);
  }
  return args.length ? closedWith(head, args) : head;
}

import { nameOf } from '../util/names.js';
import type { Facts } from './facts.js';
import { isGenerated } from './identity.js';
import { generateHint, refusal } from './refusal.js';
import { anyType, argumentsOf, headOf, isOpen, isWhollyOpen, positionOf, shapeOf, wildcard } from './shapes.js';
import { closedWith } from './tokens.js';

/** What the type parameters of one registration stand for. They are found by matching its patterns with closed types. */
export class Bindings {
  readonly types: unknown[] = [];
  readonly facts: Facts;
  readonly #constraints: [type: unknown, constraint: unknown][] = [];
  readonly #anyFitsAll: boolean;

  /** @param anyFitsAll A decorator of `Handler<C, void>` also wraps a `Handler<any, any>`, which may well be one. */
  constructor(facts: Facts, anyFitsAll = false) {
    this.facts = facts;
    this.#anyFitsAll = anyFitsAll;
  }

  /** Like `match`, and an open token binds the parameters by position. */
  bind(pattern: unknown, type: unknown): boolean {
    if (!this.match(pattern, type)) return false;
    if (!isWhollyOpen(pattern)) return true;
    return this.allArgumentsOf(type).every((each, position) => (this.types[position] ??= each) === each);
  }

  /** Whether the type has the pattern's form. It throws where that cannot be told. */
  match(pattern: unknown, type: unknown): boolean {
    if (pattern === wildcard) return true;
    const position = positionOf(pattern);
    if (position !== undefined) {
      for (const constraint of argumentsOf(pattern)) this.#constraints.push([type, constraint]);
      const known = this.types[position];
      if (known === undefined || (this.#anyFitsAll && known === anyType)) this.types[position] = type;
      return this.types[position] === type || (this.#anyFitsAll && type === anyType);
    }
    if (this.#anyFitsAll && type === anyType) return argumentsOf(pattern).every((each) => this.match(each, type));
    if (!shapeOf(pattern)) return pattern === type;
    // A generated type whose arguments are all defaults is written without any.
    if (headOf(pattern) !== headOf(type) || !(shapeOf(type) || isGenerated(type))) return false;
    if (isWhollyOpen(pattern)) return true;
    const wanted = this.allArgumentsOf(pattern);
    const given = this.allArgumentsOf(type);
    if (wanted.length === given.length) return wanted.every((each, at) => this.match(each, given[at]));
    const mend = isGenerated(type) ? generateHint : 'Give generic() the same number each time.';
    throw refusal(`${nameOf(pattern)} and ${nameOf(type)} differ in their number of type arguments.\n${mend}`);
  }

  /** Whether the matched types meet their constraints. It throws if none is known to fail, and one is not known. */
  meetsConstraints(): boolean {
    const verdicts = this.#constraints.map(([type, constraint]) => this.facts.verdict(type, constraint));
    if (verdicts.includes(false)) return false;
    const [type, constraint] = this.#constraints[verdicts.indexOf(undefined)] ?? [];
    if (type === undefined) return true;
    const mend = isGenerated(type) ? generateHint : 'Without tenon generate, both must be classes.';
    throw refusal(`It is not known whether ${nameOf(type)} extends ${nameOf(constraint)}.\n${mend}`);
  }

  /** The pattern with its parameters filled in. Wildcards stay. */
  fill(pattern: unknown): unknown {
    return substitute(pattern, this.types, this.facts);
  }

  allArgumentsOf(type: unknown): readonly unknown[] {
    const defaults = this.facts.defaultsOf(headOf(type));
    const args = [...argumentsOf(type)];
    while (defaults[args.length] !== undefined) args.push(substitute(defaults[args.length], args, this.facts));
    return args;
  }
}

export function substitute(pattern: unknown, types: readonly unknown[], facts: Facts): unknown {
  const position = positionOf(pattern);
  if (position !== undefined) {
    if (types[position] !== undefined) return types[position];
    throw refusal(
      `Nothing says what its type argument ${position + 1} is.\nRegister it as() an open token, or as a closed type that has this argument.`,
    );
  }
  if (!shapeOf(pattern) || !isOpen(pattern) || isWhollyOpen(pattern)) return pattern;
  const args = argumentsOf(pattern).map((each) => substitute(each, types, facts));
  return normalType(headOf(pattern), args, facts);
}

/** The token that the type would have been registered under. */
export function normalType(head: unknown, given: readonly unknown[], facts: Facts): unknown {
  // By hand a class stands for itself, where generated code has a token for it.
  const args = given.map((each) => (isGenerated(head) || shapeOf(each) ? each : (facts.classOf(each) ?? each)));
  const defaults = facts.defaultsOf(head);
  const endsInDefault = (): boolean => {
    const fallback = defaults[args.length - 1];
    return fallback !== undefined && args.at(-1) === substitute(fallback, args, facts);
  };
  // `Handler<?>` would mean any number of arguments, so a type with a wildcard keeps them all.
  if (!args.some(isOpen)) while (endsInDefault()) args.pop();
  return args.length ? closedWith(head, args) : head;
}

// What a service is as a type. A generic one has a head, such as `Repository`, and arguments.
import { generatedToken, handMadeTypes, type TokenTree } from '../protocol/generics.js';
import { nameOf } from '../util/names.js';
import { isObject } from '../util/values.js';
import { putTogether, takeApart, tokenOf, type Spelling } from './identity.js';

const byToken = new Map<unknown, Type>();
const byClass = new WeakMap<object, Type>();
const wildcard = /* @__PURE__ */ generatedToken('', '?');
const noArguments: readonly Type[] = [];

/** There is one of these for each service, so they compare by identity. */
export class Type {
  readonly service: unknown;
  /** Only a generated type has one. */
  readonly spelling: Spelling | undefined;
  /** A type with no arguments is its own head. */
  readonly head: Type;
  readonly args: readonly Type[];
  /** For a type parameter, which is written `?0` and has its constraints as arguments: its position. */
  readonly position: number | undefined;
  /** It has a wildcard or a type parameter, at any depth. */
  readonly isOpen: boolean;
  /** How many generic types it is made of. */
  readonly size: number;
  /** On a head: its types with one argument, which most are. */
  #applied: Map<Type, Type> | undefined;

  private constructor(service: unknown, spelling: Spelling | undefined, head?: Type, args = noArguments) {
    const isGap = !head && !!spelling?.text.startsWith('?');
    this.service = service;
    this.spelling = spelling;
    this.head = head ?? this;
    this.args = args;
    this.position = isGap && spelling!.text !== '?' ? Number(spelling!.text.slice(1)) : head?.position;
    this.isOpen = isGap || !!head?.isOpen || args.some((each) => each.isOpen);
    this.size = head ? args.reduce((sum, each) => sum + each.size, 1) : 0;
    if (isObject(service)) byClass.set(service, this);
    else byToken.set(service, this);
    if (args.length === 1) (head!.#applied ??= new Map()).set(args[0]!, this);
  }

  static of(this: void, service: unknown): Type {
    return Type.ifGeneric(service) ?? new Type(service, undefined);
  }

  /** Like `of`, but keeps nothing for a service that has had nothing to do with generics, and gives nothing for it. */
  static ifGeneric(service: unknown): Type | undefined {
    const known = isObject(service) ? byClass.get(service) : byToken.get(service);
    if (known || typeof service !== 'symbol') return known;
    const [whole, ...parts] = takeApart(service) ?? [];
    const [head, ...args] = whole
      ? parts.map((each) => Type.#spelt(each))
      : (handMadeTypes().parts.get(service)?.map(Type.of) ?? []);
    return whole || head ? new Type(service, whole, head, head && args) : undefined;
  }

  static #spelt(spelling: Spelling): Type {
    const token = tokenOf(spelling);
    return byToken.get(token) ?? (spelling.text.includes('<') ? Type.of(token) : new Type(token, spelling));
  }

  /** This type's head with these arguments. */
  with(args: readonly Type[]): Type {
    const { head } = this;
    const known = args.length === 1 && head.#applied?.get(args[0]!);
    if (known) return known;
    const spellings = args.map((each) => each.spelling);
    const spelling =
      head.spelling && !spellings.includes(undefined) ? putTogether(head.spelling, spellings as Spelling[]) : undefined;
    const token = spelling ? tokenOf(spelling) : handMadeToken([head, ...args].map((each) => each.service));
    return byToken.get(token) ?? new Type(token, spelling, head, [...args]);
  }

  /** Such as `Repository<?>`. */
  get open(): Type {
    return this.with([Type.of(wildcard)]);
  }

  get isWildcard(): boolean {
    return this.spelling?.text === '?';
  }

  /** A wildcard stands for any type. As the only argument it stands for any number of them. */
  get isWhollyOpen(): boolean {
    return this.args.length === 1 && this.args[0]!.isWildcard;
  }

  /** The compiler's `any`, as in `Handler<any>`, which is a closed type. */
  get isAny(): boolean {
    return this.spelling?.text === 'any';
  }

  /** Whether `tenon generate` could not have written it. A type parameter may have a class as its constraint all the same. */
  get isHandMade(): boolean {
    if (this.spelling || this.position !== undefined) return false;
    return !this.head.spelling || this.args.some((each) => each.isHandMade);
  }

  get name(): string {
    return nameOf(this.service);
  }

  /** The positions of the type parameters in it. */
  get parameters(): number[] {
    return this.position === undefined ? this.args.flatMap((each) => each.parameters) : [this.position];
  }
}

export function parameterAt(position: number): Type {
  return Type.of(generatedToken('', `?${position}`));
}

/** The one token, in all copies of Tenon, for this head and these arguments. */
function handMadeToken(parts: readonly unknown[]): symbol {
  let tree = handMadeTypes().tokens;
  for (const part of parts) {
    const branches = (tree.branches ??= new Map<unknown, TokenTree>());
    tree = branches.get(part) ?? branches.set(part, {}).get(part)!;
  }
  if (!tree.token) {
    const [head, ...args] = parts.map(nameOf);
    handMadeTypes().parts.set((tree.token = Symbol(`tenon:#${head}<${args.join(', ')}>`)), parts);
  }
  return tree.token;
}

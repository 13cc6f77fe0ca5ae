// A type is a service. A generic one has a shape: a head, such as `Repository`, and arguments.
import { generatedToken, genericTypes, type Shape } from '../protocol/generics.js';
import { nameOf } from '../util/names.js';
import { isGenerated, putTogether, takeApart } from './identity.js';

/** Stands for any type. As the only argument it stands for any number of them, so `Repository<?>` is the open token. */
export const wildcard = /* @__PURE__ */ generatedToken('', '?');

/** The compiler's `any`, as in `Handler<any>`, which is a closed type. */
export const anyType = /* @__PURE__ */ generatedToken('', 'any');

export function shapeOf(type: unknown): Shape | undefined {
  if (typeof type !== 'symbol') return undefined;
  const known = genericTypes().shapes.get(type);
  if (known) return known;
  const [head, ...args] = takeApart(type) ?? [];
  return head && remember(type, head, args);
}

function remember(type: symbol, head: unknown, args: readonly unknown[]): Shape {
  const shape = { head, args, isOpen: isOpen(head) || args.some(isOpen) };
  genericTypes().shapes.set(type, shape);
  return shape;
}

export function headOf(type: unknown): unknown {
  return shapeOf(type)?.head ?? type;
}

export function argumentsOf(type: unknown): readonly unknown[] {
  return shapeOf(type)?.args ?? [];
}

/** The one token for this head with these arguments. */
export function typeOf(head: unknown, args: readonly unknown[]): symbol {
  let tree = genericTypes().tokens;
  for (const part of [head, ...args]) {
    const branches = (tree.branches ??= new Map());
    tree = branches.get(part) ?? branches.set(part, {}).get(part)!;
  }
  if (!tree.token) {
    tree.token =
      isGenerated(head) && args.every(isGenerated)
        ? putTogether(head, args)
        : Symbol(`tenon:#${nameOf(head)}<${args.map(nameOf).join(', ')}>`);
    remember(tree.token, head, args);
  }
  return tree.token;
}

export function openTokenOf(type: unknown): symbol {
  return typeOf(headOf(type), [wildcard]);
}

export function isWhollyOpen(type: unknown): boolean {
  const args = argumentsOf(type);
  return args.length === 1 && args[0] === wildcard;
}

/** A type parameter is written `?0`, and has its constraints as arguments. */
export function parameterAt(position: number): symbol {
  return generatedToken('', `?${position}`);
}

/** The position of the type parameter that this is, if it is one. */
export function positionOf(type: unknown): number | undefined {
  const head = headOf(type);
  const key = typeof head === 'symbol' && head !== wildcard ? Symbol.keyFor(head) : undefined;
  return key?.startsWith('tenon:#?') ? Number(key.slice('tenon:#?'.length)) : undefined;
}

export function isOpen(type: unknown): boolean {
  return shapeOf(type)?.isOpen ?? (type === wildcard || positionOf(type) !== undefined);
}

/** Whether `tenon generate` could not have written it. A type parameter may have a class as its constraint all the same. */
export function isHandMade(type: unknown): boolean {
  if (isGenerated(type) || positionOf(type) !== undefined) return false;
  return !isGenerated(headOf(type)) || argumentsOf(type).some(isHandMade);
}

/** How many generic types it is made of. */
export function sizeOf(type: unknown): number {
  return shapeOf(type)?.args.reduce((sum: number, each) => sum + sizeOf(each), 1) ?? 0;
}

/** The positions of the type parameters in a pattern. */
export function parametersIn(pattern: unknown): number[] {
  const position = positionOf(pattern);
  return position === undefined ? argumentsOf(pattern).flatMap(parametersIn) : [position];
}

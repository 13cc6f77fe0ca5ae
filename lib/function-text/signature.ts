import { type Callable, isClass, lineageOf } from '../util/values.js';
import { sourceOf } from './source.js';
import { readerOf, type SourceReader, type SourceToken, unescaped } from './source-reader.js';

/** A parameter as the source shows it. A destructured one has no name. */
export interface SourceParameter {
  readonly name: string | undefined;
  readonly hasDefault: boolean;
}

type Signature = readonly SourceParameter[] | 'inherited' | undefined;

interface ParameterList {
  readonly parameters: SourceParameter[];
  /** The name of the rest parameter. */
  rest?: string;
}

const signatures = new WeakMap<Callable, Signature>();

/**
 * The parameters in a function's own source, without a rest parameter. It is `'inherited'` for a subclass that hands
 * its arguments to its base, and `undefined` where the source cannot be read for certain.
 */
export function readSignature(fn: Callable): Signature {
  if (!signatures.has(fn)) {
    try {
      signatures.set(fn, readSource(fn));
    } catch {
      signatures.set(fn, undefined);
    }
  }
  return signatures.get(fn);
}

/** A class and the bases that it leaves its constructor to. The last one has the constructor, or cannot be read. */
export function constructorChain(Class: Callable): Callable[] {
  const lineage = lineageOf(Class);
  const last = lineage.findIndex(
    (each, depth) => each.length > 0 || depth === lineage.length - 1 || readSignature(each) !== 'inherited',
  );
  return last > 0 ? lineage.slice(0, last + 1) : [Class];
}

/** The parameters as written, inherited constructors included; `undefined` if they cannot be read for certain. */
export function sourceParametersOf(owner: Callable): readonly SourceParameter[] | undefined {
  const own = readSignature(owner);
  if (own !== 'inherited') return own;
  const signature = readSignature(constructorChain(owner).at(-1)!);
  return signature === 'inherited' ? undefined : signature;
}

/** Whether a class's own constructor has parameters. `length` stops at the first default, so `(a = 1, b)` shows none. */
export function hasOwnParameters(Class: Callable): boolean {
  // The first test only spares most classes the tokenizer, which has the last word.
  if (!isClass(Class) || !/constructor(?!\(\))/.test(sourceOf(Class))) return false;
  const signature = readSignature(Class);
  return signature === 'inherited' ? !!findParameters(Class).list?.rest : !!signature?.length;
}

/** Whether a constructor may see more arguments than it names, through a rest parameter or `arguments`. */
export function mayTakeMoreArguments(Class: Callable): boolean {
  try {
    const { list, next, hasClassSyntax } = findParameters(Class);
    if (!list || list.rest) return !!list;
    if (!hasClassSyntax) next();
    for (let token = next(); token.depth > +hasClassSyntax; token = next()) if (token.text === 'arguments') return true;
    return false;
  } catch {
    return true;
  }
}

/** Gives no list for a class without a constructor, and throws where the source cannot be read for certain. */
function findParameters(fn: Callable): {
  list: ParameterList | undefined;
  next: SourceReader;
  hasClassSyntax: boolean;
} {
  const source = sourceOf(fn);
  if (/\[native code]\s*}\s*$/.test(source)) throw new SyntaxError();
  // A method may be called `class` too, but has no prototype.
  const hasClassSyntax = source.startsWith('class') && !!fn.prototype;
  const next = readerOf(source);
  if (!hasClassSyntax) return { list: findFunctionParameters(next), next, hasClassSyntax };
  return { list: unescaped(source).includes('constructor') ? findConstructor(next) : undefined, next, hasClassSyntax };
}

function readSource(fn: Callable): Signature {
  const { list, next, hasClassSyntax } = findParameters(fn);
  const isDerived = lineageOf(fn).length > 1;
  if (!list) return isDerived ? 'inherited' : [];
  if (list.parameters.length || !isDerived) return list.parameters;
  return (hasClassSyntax ? forwardsToSuper : forwardsInEs5)(next, list.rest) ? 'inherited' : [];
}

function findFunctionParameters(next: SourceReader): ParameterList {
  for (;;) {
    const { text, depth, follows } = next();
    if (depth) continue;
    if (text === '(') return readParameters(next, 1);
    if (text === '=>') return { parameters: [{ name: unescaped(follows), hasDefault: false }] };
  }
}

/** Leaves the reader inside the constructor's body. */
function findConstructor(next: SourceReader): ParameterList | undefined {
  skipToClassBody(next);
  for (let token = next(); token.depth;) {
    const isCandidate = token.depth === 1 && namesConstructor(token);
    token = next();
    if (isCandidate && token.text === '(') {
      const list = readParameters(next, 2);
      token = next();
      // Without a body, it was a call in a field's initializer.
      if (token.text === '{') return list;
    }
  }
  return undefined;
}

/** The expression after `extends` may hold classes, functions and objects, each with braces of its own. */
function skipToClassBody(next: SourceReader): void {
  let bodies = 0;
  do {
    const { text, depth, follows } = next();
    if (depth || follows.endsWith('.')) continue;
    if (text === 'class' || text === 'function') bodies++;
    if (text === '{' && follows !== 'extends' && follows !== 'new') bodies--;
  } while (bodies);
}

function namesConstructor({ text, follows, startsLine }: SourceToken): boolean {
  if (!/^(['"]?)constructor\1$/.test(unescaped(text))) return false;
  if (!startsLine) return /^[{};]$/.test(follows);
  // Such a word at the end of the line above may be a modifier, or the end of a field.
  if (/^(static|get|set|function|extends|new)$/.test(follows)) throw new SyntaxError();
  return follows !== '*' && follows !== '.';
}

/** Reads from just inside the opening bracket through the closing one. */
function readParameters(next: SourceReader, listDepth: number): ParameterList {
  const list: ParameterList = { parameters: [] };
  for (let token = next(); token.depth >= listDepth; token = next()) {
    const { text, isWord, depth, follows } = token;
    if (depth > listDepth || /^[)\]}]/.test(text)) continue;
    if (follows === '...') list.rest = text;
    else if (text === '=') list.parameters.push({ ...list.parameters.pop()!, hasDefault: true });
    else if (text !== '...' && (follows === '(' || follows === ',')) {
      list.parameters.push({ name: isWord ? unescaped(text) : undefined, hasDefault: false });
    }
  }
  return list;
}

/** Whether the call of `super` passes on all the arguments and nothing else. */
function forwardsToSuper(next: SourceReader, rest = 'arguments'): boolean {
  for (let token = next(); token.depth > 1; token = next()) {
    // The next `super` could belong to the nested class.
    if (token.text === 'extends') throw new SyntaxError();
    if (token.text === '(' && token.follows === 'super') {
      return next().text === '...' && [rest, 'arguments'].includes(next().text) && /^[,)]/.test(next().text);
    }
  }
  return false;
}

/** Compilers spell the call as `_super.apply(this, arguments)`, `_callSuper(this, Class, arguments)` and the like. */
function forwardsInEs5(next: SourceReader, rest = 'arguments'): boolean {
  let body = '';
  next();
  for (let token = next(); token.depth; token = next()) {
    // A nested function has `arguments` of its own.
    if (token.text === 'function') break;
    body += /^['"`/]/.test(token.text) ? '""' : token.isWord && /[\w$]$/.test(body) ? ` ${token.text}` : token.text;
  }
  // A rest parameter is compiled to a loop that copies `arguments`.
  const copy = /([\w$]+)\[([\w$]+)]=arguments\[\2]/.exec(body)?.[1] ?? rest;
  const calls =
    /(?<!this\.[\w$]+\.apply)\((?:this,(?:[\w$]+,)?|[\w$]+,\[this])(?:\[]|\.concat\(|[\w$]+\((?:\[],)?)*([\w$]+)(?:\)|,false|,!1)/g;
  return [...body.matchAll(calls)].some(([, passed]) => passed === 'arguments' || passed === copy);
}

import type { Lifetime } from '../entries/index.js';
import { inversifyKey } from '../protocol/class-metadata.js';
import { ownMetadataOf, saysAnything } from '../util/reflect-metadata.js';
import { quote } from '../util/names.js';
import { type Callable, isObject } from '../util/values.js';
import { type Decoration, expectKnown, isFromType, isMemberName, type Member, type MemberName } from './decoration.js';
import type { Qualifiers } from '../protocol/inversify-bridge.js';

type Fields = Record<string, unknown>;

// These are the stored values, and not the constants of the Inversify that we load: any copy may have written them.
const kinds = new Map<unknown, Member['kind']>([
  [0, 'multiple'],
  [1, 'single'],
  [2, 'unmanaged'],
  [32, 'serviceless'],
]);
const lifetimes = new Map<unknown, Lifetime>([
  ['Request', 'scoped'],
  ['Singleton', 'singleton'],
  ['Transient', 'transient'],
]);

/**
 * Reads the decorators of Inversify 7 and 8; `undefined` if the class has none. They are inherited only through
 * `@injectFromBase` and `@injectFromHierarchy`, which copy them. The exception is an inherited constructor: Inversify
 * would call it with no arguments, but Tenon never injects `undefined` silently.
 *
 * @param chain The class, and the bases that it leaves its constructor to.
 */
export function readInversify7(chain: readonly Callable[]): Decoration | undefined {
  const decorations = chain.map(ownDecorationOf);
  if (!decorations.some(Boolean)) return undefined;
  const lists = decorations.map((each) => each?.parameters ?? []);
  const parameters = Array.from({ length: Math.max(...lists.map(({ length }) => length)) }, (_, position) => {
    const members = lists.map((list) => list[position]).filter((each) => each !== undefined);
    // A subclass in the chain has only the type of its `...args` to show, so of the types, the furthest counts.
    return members.find((each) => !isFromType(each)) ?? members.at(-1);
  });
  return { properties: new Map(), postConstruct: [], preDestroy: [], ...decorations[0], parameters };
}

function ownDecorationOf(Class: Callable): Decoration | undefined {
  const metadata = ownMetadataOf(inversifyKey, Class);
  if (metadata === undefined) return undefined;
  const { constructorArguments, properties, lifecycle, scope, ...others } = fieldsOf(metadata, Class, 'it');
  expectNothingIn(others, Class);
  expectKnown(Array.isArray(constructorArguments), Class, 'its "constructorArguments" are not an array');
  expectKnown(properties instanceof Map, Class, 'its "properties" are not a Map');
  expectKnown(scope === undefined || lifetimes.has(scope), Class, `it has the unknown scope ${quote(scope)}`);
  // Up to 7.9 a class has one method of each kind, and from 7.10 a set of them.
  const { postConstructMethodName, postConstructMethodNames, preDestroyMethodName, preDestroyMethodNames, ...hooks } =
    fieldsOf(lifecycle, Class, 'its "lifecycle"');
  expectNothingIn(hooks, Class);
  return {
    parameters: Array.from(constructorArguments, (each) => (each === undefined ? undefined : memberOf(each, Class))),
    properties: new Map(
      [...(properties as Map<MemberName, unknown>)].map(([name, each]) => [name, memberOf(each, Class)]),
    ),
    postConstruct: methodsOf(postConstructMethodNames ?? postConstructMethodName, Class),
    preDestroy: methodsOf(preDestroyMethodNames ?? preDestroyMethodName, Class),
    lifetime: lifetimes.get(scope),
  };
}

function memberOf(element: unknown, Class: Callable): Member {
  const fields = fieldsOf(element, Class, 'an injection');
  const { kind: storedKind, value, name, tags, optional, chained, isFromTypescriptParamType, ...others } = fields;
  const kind = kinds.get(storedKind);
  expectKnown(kind !== undefined, Class, `an injection is of the unknown kind ${quote(storedKind)}`);
  expectNothingIn(others, Class);
  if (kind !== 'single' && kind !== 'multiple') return { kind };
  expectKnown(tags instanceof Map, Class, 'the "tags" of an injection are not a Map');
  return {
    kind,
    service: value,
    ...({ name, tags } as Qualifiers),
    isOptional: !!optional,
    chained: !!chained,
    isFromType: !!isFromTypescriptParamType,
  };
}

function methodsOf(marked: unknown, Class: Callable): MemberName[] {
  const names: unknown[] = marked instanceof Set ? [...(marked as Set<unknown>)] : marked === undefined ? [] : [marked];
  expectKnown(names.every(isMemberName), Class, 'its "lifecycle" holds something other than names of methods');
  return names;
}

function fieldsOf(value: unknown, Class: Callable, what: string): Fields {
  expectKnown(isObject(value), Class, `${what} is not an object`);
  return value;
}

/** A field that a later Inversify adds does no harm while it is empty. */
function expectNothingIn(unknownFields: Fields, Class: Callable): void {
  const name = Object.keys(unknownFields).find((each) => saysAnything(unknownFields[each]));
  expectKnown(name === undefined, Class, `it has the unknown field ${quote(name)}`);
}

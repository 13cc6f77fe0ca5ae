import { inversifyKey, parameterTagsKey, propertyTagsKey, type Tag } from '../protocol/class-metadata.js';
import { emittedTypesOf, ownMetadataOf } from '../util/reflect-metadata.js';
import { quote } from '../util/names.js';
import { mayTakeMoreArguments, readSignature } from '../function-text/signature.js';
import { type Callable, isClass, isObject, lineageOf } from '../util/values.js';
import { type Decoration, expectKnown, isMemberName, type Member, type MemberName } from './decoration.js';
import type { Qualifiers } from '../protocol/inversify-bridge.js';

/** The keys of Inversify's own decorators. Any other key is a tag. */
const reservedKeys: unknown[] = ['inject', 'multi_inject', 'named', 'optional', 'unmanaged'];

/**
 * Reads the decorators of Inversify 5 and 6; `undefined` if the class has none. A class inherits the properties of all
 * its bases. It takes its parameters, and each hook, from the nearest class that decorates any.
 *
 * @param chain The class, and the bases that it leaves its constructor to.
 */
export function readInversify5(chain: readonly Callable[]): Decoration | undefined {
  const lineage = lineageOf(chain[0]);
  const nearestWith = (key: string): Callable | undefined => lineage.find((Class) => ownMetadataOf(key, Class));
  if (![parameterTagsKey, propertyTagsKey, 'post_construct', 'pre_destroy'].some(nearestWith)) return undefined;

  const [starter, stopper] = ['post_construct', 'pre_destroy'].map((key) => hookOf(key, nearestWith(key)));
  return {
    parameters: parametersOf(chain, nearestWith(parameterTagsKey)),
    properties: propertiesOf(lineage),
    postConstruct: starter ? [starter.value as MemberName] : [],
    preDestroy: stopper ? [stopper.value as MemberName] : [],
    ignoresPromises: starter && releaseOf(starter) === '5',
  };
}

function parametersOf(chain: readonly Callable[], Decorated: Callable | undefined): (Member | undefined)[] {
  if (!Decorated) return [];
  const Owner = chain.at(-1)!;
  const isInherited = !chain.includes(Decorated);
  // A constructor that was written for a later Inversify does not expect its base's decorators.
  if (isInherited && ownMetadataOf(inversifyKey, Owner)) return [];
  const types = emittedTypesOf(chain);
  const count = isInherited ? argumentsTakenBy(Owner) : Infinity;
  const isDecorated = types ?? ownMetadataOf('inversify:paramtypes', Owner);
  const borrowedFrom = isInherited && !isDecorated ? Decorated : undefined;

  const parameters: Member[] = [];
  for (const [key, tags] of tagsByMemberOf(parameterTagsKey, Decorated)) {
    expectKnown(typeof key === 'string' && /^\d+$/.test(key), Decorated, `${quote(key)} is no parameter's position`);
    const position = Number(key);
    if (position >= count) continue;
    const targetName = tags.find((tag) => tag.key === 'name');
    const member = memberOf(
      tags.filter((tag) => tag !== targetName),
      types?.[position],
    );
    parameters[position] = 'service' in member ? { ...member, targetName: targetName?.value, borrowedFrom } : member;
  }
  return parameters;
}

/** Inversify passes a subclass all that its base asks for. What the constructor cannot see need not be built. */
function argumentsTakenBy(Class: Callable): number {
  const signature = readSignature(Class);
  return typeof signature === 'object' && !mayTakeMoreArguments(Class) ? signature.length : Infinity;
}

function propertiesOf(lineage: readonly Callable[]): Map<MemberName, Member> {
  const tagsByName = new Map<MemberName, readonly Tag[]>();
  const properties = new Map<MemberName, Member>();
  for (const Class of lineage) {
    for (const [name, tags] of tagsByMemberOf(propertyTagsKey, Class)) {
      const nearer = tagsByName.get(name);
      // Where a subclass decorates a property anew, the base wins up to Inversify 6.0, and the subclass from 6.1.
      if (!nearer || releaseOf(nearer[0]!) === '5') {
        tagsByName.set(name, tags);
        properties.set(name, memberOf(tags, undefined));
      } else if (releaseOf(nearer[0]!) === '6.0 to 6.1' && !areSame(nearer, tags)) {
        properties.set(name, { kind: 'disputed' });
      }
    }
  }
  return properties;
}

/** @param type What the compiler emitted, which serves a parameter that has no `@inject`. */
function memberOf(tags: readonly Tag[], type: unknown): Member {
  const values = new Map(tags.map(({ key, value }) => [key, value]));
  if (values.has('unmanaged')) return { kind: 'unmanaged' };
  const serviceKey = ['inject', 'multi_inject'].find((key) => values.has(key));
  if (!serviceKey && type === undefined) return { kind: 'serviceless' };
  return {
    kind: serviceKey === 'multi_inject' ? 'multiple' : 'single',
    service: serviceKey ? values.get(serviceKey) : type,
    name: values.get('named') as Qualifiers['name'],
    tags: new Map([...values].filter(([key]) => !reservedKeys.includes(key))),
    isOptional: values.has('optional'),
  };
}

function tagsByMemberOf(key: string, Class: Callable): [MemberName, Tag[]][] {
  const stored = ownMetadataOf(key, Class) ?? {};
  const isRecord = isObject(stored) && !(Symbol.iterator in stored);
  expectKnown(isRecord, Class, `${quote(key)} is not a plain object`);
  return Reflect.ownKeys(stored).map((member) => {
    const tags = stored[member];
    const areTags = Array.isArray(tags) && tags.length > 0 && tags.every(isTag);
    expectKnown(areTags, Class, `${quote(key)} holds something other than lists of keys and values`);
    return [member, tags];
  });
}

function hookOf(key: string, Class: Callable | undefined): Tag | undefined {
  if (!Class) return undefined;
  const tag = ownMetadataOf(key, Class);
  expectKnown(isTag(tag) && isMemberName(tag.value), Class, `${quote(key)} names no method`);
  return tag;
}

function isTag(value: unknown): value is Tag {
  return isObject(value) && 'key' in value && 'value' in value;
}

function areSame(some: readonly Tag[], others: readonly Tag[]): boolean {
  const isInOthers = ({ key, value }: Tag): boolean => others.some((tag) => tag.key === key && tag.value === value);
  return some.length === others.length && some.every(isInOthers);
}

/**
 * Metadata carries no version, but the class of a tag gives it away, and these releases no longer change. Up to
 * 6.1.4 that class was compiled to a function, and before 6.0 it could not print a name that is `undefined`.
 */
function releaseOf(tag: Tag): '5' | '6.0 to 6.1' | 'later' {
  if (isClass(tag.constructor)) return 'later';
  try {
    String(Object.assign(Object.create(tag), { key: 'named', value: undefined }));
    return '6.0 to 6.1';
  } catch {
    return '5';
  }
}

import 'reflect-metadata';
import { type ClassElementMetadata, type ClassMetadata, getClassMetadata } from '@inversifyjs/core';
import { InversifyCoreError, InversifyCoreErrorKind } from '@inversifyjs/core';
import type { Newable } from 'inversify';
import type { Service } from '../../index.js';

/** A constructor parameter: what a decorator says, else the type that the compiler emitted, else nothing. */
export type ParameterMetadata = ClassElementMetadata | Service | undefined;

const metadataKey = '@inversifyjs/core/classMetadataReflectKey';
const typesKey = 'design:paramtypes';

// Emitted for interfaces, unions, arrays and functions.
const vagueTypes = new Set<unknown>([Object, Function, Array, Promise]);

/** What Inversify's decorators say about the class itself, or `undefined` if it has none. */
export function ownMetadataOf(Class: object): ClassMetadata | undefined {
  if (!Reflect.hasOwnMetadata(metadataKey, Class)) return undefined;
  try {
    return getClassMetadata(Class as Newable);
  } catch (error) {
    if (!isIncompleteClass(error)) throw error;
    // Tenon has other ways to supply a parameter, such as `withParameter`, and reports those that stay open.
    return Reflect.getOwnMetadata(metadataKey, Class) as ClassMetadata;
  }
}

/** Whether Inversify threw because a class has a parameter that no decorator covers. */
export function isIncompleteClass(error: unknown): boolean {
  return InversifyCoreError.isErrorOfKind(error, InversifyCoreErrorKind.missingInjectionDecorator);
}

/**
 * The class, and the bases that it leaves its constructor to. Inversify would call an inherited constructor with no
 * arguments, but Tenon never injects `undefined` silently.
 */
export function constructorChainOf(Class: object): object[] {
  const base: unknown = Object.getPrototypeOf(Class);
  const inherits = typeof base === 'function' && 'prototype' in base && !hasOwnConstructor(Class);
  return inherits ? [Class, ...constructorChainOf(base)] : [Class];
}

/** The parameters of the first class in the chain that describes any. */
export function parametersOf(chain: readonly object[]): ParameterMetadata[] {
  for (const Class of chain) {
    const decorated = ownMetadataOf(Class)?.constructorArguments ?? [];
    const types = (Reflect.getOwnMetadata(typesKey, Class) ?? []) as Service[];
    const length = Math.max(decorated.length, types.length);
    if (length === 0) continue;
    return Array.from({ length }, (_, at) => decorated[at] ?? (vagueTypes.has(types[at]) ? undefined : types[at]));
  }
  return [];
}

function hasOwnConstructor(Class: object): boolean {
  if ((Class as Newable).length > 0 || Reflect.hasOwnMetadata(typesKey, Class)) return true;
  // A subclass's own constructor has to call `super`; one that a compiler adds for fields passes everything on.
  return /\bsuper\s*\((?!\s*\.\.\.)/.test(Function.prototype.toString.call(Class));
}

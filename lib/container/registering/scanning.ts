import { callUserCode } from '../../services/errors.js';
import type { Constructor, Service } from '../../services/service.js';
import { isClass, isFunction, isObject } from '../../util/values.js';
import type { Definition, Scan } from './definition.js';
import { FluentRegistration, suppress } from './fluent-registration.js';
import { beginChange, needFunction, refuse } from './guards.js';
import type { ScannedRegistrations } from '../registration.js';

/** An array must hold classes. A namespace also exports functions and values, which are passed over. */
export function classesIn(exports: unknown): Set<unknown> {
  if (Array.isArray(exports)) return new Set(exports);
  if (exports instanceof Promise) refuse('registerTypes', 'the namespace (await the import)', exports);
  if (!isObject(exports) || isFunction(exports)) refuse('registerTypes', 'an array or a namespace', exports);
  return new Set(Object.values(exports).filter(isClass));
}

/** Offers each fluent call of one registration for a whole set. */
export function scannedRegistrations(scan: Scan): ScannedRegistrations {
  const calls: Record<string, (...args: never[]) => unknown> = {};
  const each = (apply: (registration: FluentRegistration, definition: Definition) => unknown): unknown => {
    for (const definition of scan.found) {
      if (!definition.isFilteredOut)
        callUserCode('registerTypes()', () => apply(new FluentRegistration(definition), definition));
    }
    return calls;
  };
  const members = Object.getOwnPropertyDescriptors(FluentRegistration.prototype);
  for (const [name, { value }] of Object.entries<{ value?: unknown }>(members)) {
    if (name !== 'constructor' && name !== 'attribute' && isFunction(value))
      calls[name] = (...args) => each((one) => value.apply(one, args));
  }
  // The scan itself has a slip when it finds no class.
  calls.suppressWarning = (code: string) => {
    suppress(scan, code);
    return each((one) => one.suppressWarning(code));
  };
  calls.where = (test: (Class: Constructor) => boolean) => {
    needFunction('where', test);
    return each((one, definition) => {
      beginChange(definition.draft, 'where');
      definition.isFilteredOut = !test(one.implementation!);
    });
  };
  calls.asEach = (choose: (Class: Constructor) => Service | Service[]) => {
    needFunction('asEach', choose);
    return each((one) => {
      for (const service of [choose(one.implementation!)].flat()) one.as(service);
    });
  };
  calls.keyedEach = (service: Service, choose: (Class: Constructor) => unknown) => {
    needFunction('keyedEach', choose);
    return each((one) => one.keyed(service, choose(one.implementation!)));
  };
  return calls as unknown as ScannedRegistrations;
}

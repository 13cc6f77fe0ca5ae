// `npm run check:released` must be able to fail. Each case is a released declaration, and what it has become.
import { join } from 'node:path';
import { expect } from 'chai';
import { lostFrom } from '../../scripts/check/released/surface.js';
import { typeBreaks } from '../../scripts/check/released/types.js';
import { scratchFolder, write } from '../../scripts/support/check.js';

const breaks = {
  'an export is removed': ['export function f(): void;', 'export function g(): void;'],
  'a type is no longer exported': ['export interface A { a: 1 }', 'interface A { a: 1 }'],
  'a method is removed': ['export interface A { f(): void }', 'export interface A { g?(): void }'],
  'an option is removed': ['export interface AOptions { a?: 1; b?: 1 }', 'export interface AOptions { a?: 1 }'],
  'an option is narrowed': ['export interface AOptions { a?: 1 | 2 }', 'export interface AOptions { a?: 1 }'],
  'a required option is added': ['export interface AOptions { a: 1 }', 'export interface AOptions { a: 1; b: 1 }'],
  "a method's parameter is narrowed": [
    'export interface Registration { f(a: string | number): void }',
    'export interface Registration { f(a: string): void }',
  ],
  'an optional parameter becomes required': [
    'export function f(a?: unknown): void;',
    'export function f(a: unknown): void;',
  ],
  'a generic overload is narrowed': [
    'export function f(): void; export function f<T>(a: T): T;',
    'export function f(): void; export function f<T extends object>(a: T): T;',
  ],
  'a required type parameter is added': ['export function f<T>(): T;', 'export function f<T, U>(): T;'],
  'the default of a type parameter changes': ['export type A<T = 1> = T[];', 'export type A<T = 2> = T[];'],
  'a result is widened': ['export function f(): string;', 'export function f(): string | undefined;'],
  'a type guard is lost': ['export function f(a: unknown): a is string;', 'export function f(a: unknown): boolean;'],
  'a callback gets less': [
    'export function f(hook: (a: string) => void): void;',
    'export function f(hook: (a?: string) => void): void;',
  ],
  'a code is removed': ["export type Code = 'a' | 'b';", "export type Code = 'a';"],
  'a code is removed from a hidden list': [
    "export interface A { readonly code: (typeof codes)[number] } const codes: readonly ['a', 'b'];",
    "export interface A { readonly code: (typeof codes)[number] } declare const codes: readonly ['a'];",
  ],
  'options of any name are no longer taken': [
    'export interface AOptions { a?: 1; [name: string]: unknown }',
    'export interface AOptions { a?: 1 }',
  ],
  'a field becomes read-only': ['export interface A { a: string }', 'export interface A { readonly a: string }'],
  'a member becomes private': ['export class A { f(): void }', 'export class A { private f(); }'],
  "a constructor's parameter is narrowed": [
    'export class A { constructor(a: object) }',
    'export class A { constructor(a: Date) }',
  ],
  'a subclass must do more': ['export abstract class A {}', 'export abstract class A { abstract f(): void }'],
  'an implementation must do more': ['export interface A { f(): void }', 'export interface A { f(): void; g(): void }'],
  'a helper type is narrowed': [
    'export function f(a: Helper): void; type Helper = 1 | 2;',
    'export function f(a: Helper): void; type Helper = 1;',
  ],
  'a helper type that is a result is widened': [
    'export function f(): Helper; type Helper = 1;',
    'export function f(): Helper; type Helper = number;',
  ],
  'an inherited method is removed': [
    'export interface Registration extends RegistrationOptions {} interface RegistrationOptions { f(): void }',
    'export interface Registration extends RegistrationOptions {} interface RegistrationOptions { g(): void }',
  ],
};

const branded = 'const brand: unique symbol; export interface A { readonly [brand]: 1 } export function f(a: A): A;';
const conditional = 'type Item<T> = T extends (infer U)[] ? U : never; export function f<T>(a: T): Item<T>;';
const additions = {
  'a brand is declared anew': [branded, branded],
  'a conditional type is declared anew': [conditional, conditional],
  'a class has other private members': ['export class A { f(a: A): A }', 'export class A { #private; f(a: A): A }'],
  'an overload is added': ['export function f(a: 1): 1;', 'export function f(): 2; export function f(a: 1): 1;'],
  'an optional parameter is added': ['export function f<T>(): T;', 'export function f<T, U = 1>(a?: U): T;'],
  'a code is added': [
    "export interface A { readonly code: 'a' | 'b' }",
    "export interface A { readonly code: 'a' | 'b' | 'c' }",
  ],
  'a constraint admits more': [
    'export function f<T extends Helper>(): T; type Helper = 1;',
    'export function f<T extends Helper>(): T; type Helper = number;',
  ],
  'a hidden list gains a code': [
    "export interface A { readonly code: (typeof codes)[number] } const codes: readonly ['a'];",
    "export interface A { readonly code: (typeof codes)[number] } declare const codes: readonly ['a', 'b'];",
  ],
  'an option accepts more': ['export interface AOptions { a: 1 }', 'export interface AOptions { a: 1 | 2; b?: 1 }'],
  'a type that only Tenon makes gains a method': [
    'export interface Registration { f(): this } export function f(a: Registration): void;',
    'export interface Registration { f(): this; g(): this } export function f(a: Registration): void;',
  ],
};

describe('the check of released APIs', () => {
  let found;

  before(() => {
    const folder = scratchFolder();
    const entries = Object.entries({ ...breaks, ...additions }).map(([specifier, [snapshot, text]], at) => {
      const today = join(folder, `${at}.d.ts`);
      write(today, `${text}\nexport {};`);
      return { specifier, snapshot, imports: {}, today };
    });
    write(join(folder, 'main.d.ts'), 'export {};');
    found = typeBreaks([
      { specifier: 'main', snapshot: '', imports: {}, today: join(folder, 'main.d.ts') },
      ...entries,
    ]);
  });

  const foundWhen = (change) => found.filter(({ label }) => label.startsWith(`${change}: `));

  for (const change of Object.keys(breaks)) {
    it(`fails when ${change}`, () => expect(foundWhen(change)).not.to.deep.equal([]));
  }

  for (const change of Object.keys(additions)) {
    it(`passes when ${change}`, () => expect(foundWhen(change)).to.deep.equal([]));
  }

  it('names each entry, export, code or flag that is gone at run time', () => {
    const released = { flags: ['--root', '--format'], 'import of tenon-di/node': ['ambient (function)'] };

    expect(lostFrom(released, { flags: ['--format', '--strict'] })).to.deep.equal([
      'flags: --root is gone',
      'import of tenon-di/node: ambient (function) is gone',
    ]);
  });
});

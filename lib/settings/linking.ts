// All that the builder knows of settings. The rest comes into a bundle only with `setting` or a settings module.
import { isBrandedClass } from '../protocol/brand.js';
import { settingSourcesOf, type SettingsReader, type SettingText } from '../protocol/settings.js';
import { isFunction } from '../util/values.js';

/** What the build tells a setting that reads for itself. */
export interface SettingRequest {
  readonly modules: readonly object[];
  /** Whether the consumer can do without the setting. */
  mayBeAbsent(this: void): boolean;
  report(this: void, error: unknown): void;
}

/** The detail of a `setting` relationship. One with a schema has `read`, since it may need many values, or none. */
export interface SettingConverter {
  (text: string, place?: string): unknown;
  read?(this: void, request: SettingRequest): { readonly value: unknown } | undefined;
}

/** The converted setting, or `undefined` if it is missing. */
export function settingFor(
  name: string,
  convert: SettingConverter,
  request: SettingRequest,
): { readonly value: unknown } | undefined {
  if (convert.read) return convert.read(request);
  const found = textOfSetting(request.modules, name);
  return found && { value: convert(found.text, found.place) };
}

export function hasSetting(modules: readonly object[], name: string, { read }: SettingConverter): boolean {
  return !!(read ? read({ modules, mayBeAbsent: () => true, report() {} }) : textOfSetting(modules, name));
}

/** A sentence on what the sources have in place of a missing setting, such as the same name with a prefix. */
export function nearSetting(modules: readonly object[], name: string): string | undefined {
  return readerOf(modules)?.hintFor(name);
}

function readerOf(modules: readonly object[]): SettingsReader | undefined {
  return modules.map(settingSourcesOf).findLast(Boolean)?.readerOf(modules);
}

function textOfSetting(modules: readonly object[], name: string): SettingText | undefined {
  const reader = readerOf(modules);
  if (reader) return reader.read(name);
  let text: string | undefined;
  for (const module of modules.toReversed()) text ??= askModule(module, name);
  return text === undefined ? text : { text };
}

export function askModule(
  module: { readSetting?(name: string): string | undefined },
  name: string,
): string | undefined {
  return (isFunction(module) ? undefined : module.readSetting?.(name)) ?? undefined;
}

/** Whether it is the `AppSetting` class of any copy of Tenon. */
export function isAppSettingClass(service: unknown): boolean {
  return isBrandedClass(service, 'AppSetting');
}

/** The usual ways to write a setting's name, for the message that says it is missing. */
export function spellingsOf(name: string): string[] {
  const words = name.split(/[-_.:\s]+|(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/u).filter(Boolean);
  const joined = (separator: string): string => words.join(separator).toLowerCase();
  return [...new Set([name, joined('_').toUpperCase(), joined('-'), joined('.')])];
}

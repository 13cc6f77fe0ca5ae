import type { ParameterRule } from '../parameters/rule.js';
import { settingSourcesKey, type SettingSources } from '../protocol/settings.js';
import { appSettingFrom } from './app-setting.js';
import { LayeredSettings } from './layered-settings.js';
import { layersOfModules, layersOfSources } from './layers.js';
import { isAppSettingClass } from './linking.js';
import { isSection, type KnownKeys } from './setting-lookup.js';
import { optional, relate } from '../services/dependency.js';
import { invalidRegistration, TenonError } from '../services/errors.js';
import { isThenable } from '../util/values.js';
import { Module } from '../container/contracts.js';
import type { Registration } from '../container/registration.js';

const settingByName: ParameterRule = (parameter) => {
  // Asking for the name reads the class's source, so the service is checked first.
  if (!isAppSettingClass(parameter.service)) return undefined;
  const { name } = parameter;
  if (name === undefined) {
    throw new TenonError(
      'unresolved-parameter',
      "An AppSetting needs the parameter's name, which cannot be read.\nBundlers rename parameters too: name it with parameter('name', AppSetting).",
    );
  }
  const dependency = relate('setting', name, (text: string, place?: string) => appSettingFrom(name, text, place));
  return parameter.isOptional ? optional(dependency) : dependency;
};

/**
 * Gives each `AppSetting` parameter the setting of its name, and answers `setting()`.
 * `smtpHost`, `SMTP_HOST`, `smtp-host` and `{ smtp: { host } }` are one name.
 *
 * @example builder.registerModule(new AppSettingsModule({ port: 8080 }, process.env));
 */
export class AppSettingsModule extends Module {
  // A private field, which `console.log` and `JSON.stringify` do not show.
  readonly #sources: readonly object[];
  #knownKeys: KnownKeys | undefined;

  /** Each source is a plain or nested object, read at build. A later source wins. */
  constructor(...sources: object[]) {
    super();
    const position = sources.findIndex(
      (source) => !isSection(source) || isThenable(source) || Symbol.iterator in source,
    );
    if (position >= 0) {
      throw invalidRegistration(
        `Source ${position + 1} of AppSettingsModule is not a plain object.\nPass one such as process.env or settingsFile(path).`,
      );
    }
    this.#sources = sources;
    Object.defineProperty(this, settingSourcesKey, { get: () => this.#describe() });
  }

  override attachToRegistration(registration: Registration): void {
    // A build has begun, and must see the sources as they are now.
    this.#knownKeys = undefined;
    registration.withParameterRule(settingByName);
  }

  override readSetting(name: string): string | undefined {
    return new LayeredSettings(layersOfSources(this.#sources, this.#keys())).read(name)?.text;
  }

  #describe(): SettingSources {
    return {
      sources: overridesReadSetting(this) ? undefined : this.#sources,
      readerOf: (modules) => new LayeredSettings(layersOfModules(modules, this.#keys())),
    };
  }

  #keys(): KnownKeys {
    return (this.#knownKeys ??= new WeakMap());
  }
}

// A class with private members that named itself in its own body would be compiled so that no bundler could drop it.
function overridesReadSetting(module: AppSettingsModule): boolean {
  return module.readSetting !== AppSettingsModule.prototype.readSetting;
}

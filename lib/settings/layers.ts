// Each source of an `AppSettingsModule`, and each other module that answers settings, is one layer.
import { settingPlaceKey, settingSourcesOf } from '../protocol/settings.js';
import { nameOf, quote } from '../util/names.js';
import { askModule } from './linking.js';
import { search, type KnownKeys, type Match, type Subkey } from './setting-lookup.js';

export interface Layer {
  search(name: string): { matches: Match[]; subkeys: Subkey[] };
  /** Words for where a match is, which hold no value. */
  placeOf(path: string): string;
}

/** The latest comes first. */
export function layersOfModules(modules: readonly object[], known: KnownKeys): Layer[] {
  return modules.toReversed().flatMap((module) => {
    const sources = settingSourcesOf(module)?.sources;
    return sources ? layersOfSources(sources, known) : layerOfModule(module);
  });
}

/** The latest comes first. */
export function layersOfSources(sources: readonly object[], known: KnownKeys): Layer[] {
  const layers = sources.map((source, position): Layer => ({
    search: (name) => search(source, name, known),
    placeOf(path) {
      if (settingPlaceKey in source) return (source[settingPlaceKey] as Layer['placeOf'])(path);
      const isEnvironment = source === (globalThis as { process?: { env?: object } }).process?.env;
      return isEnvironment ? `the variable ${path}` : `${quote(path)} in source ${position + 1} of AppSettingsModule`;
    },
  }));
  return layers.reverse();
}

function layerOfModule(module: object): Layer {
  return {
    search(name) {
      const value = name ? askModule(module, name) : undefined;
      return { matches: value === undefined ? [] : [{ path: name, value }], subkeys: [] };
    },
    placeOf: () => `readSetting() of ${module.constructor === Object ? 'a module' : nameOf(module.constructor)}`,
  };
}

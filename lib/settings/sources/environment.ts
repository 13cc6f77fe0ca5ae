import { TenonError } from '../../entries/index.js';
import { hiddenSettingsOf, withPlaces } from './settings-file-section.js';

/**
 * Reads the environment variables that start with `prefix` now, as a source for `AppSettingsModule`. The prefix is cut
 * off, so `APP_PATH` is the setting `path` and the system's own `PATH` is not. Printing the result shows no value.
 *
 * @example new AppSettingsModule(settingsFile('settings.json'), environment('APP_'));
 */
export function environment(prefix: string): Readonly<Record<string, unknown>> {
  if (typeof prefix !== 'string' || !prefix) {
    throw new TenonError(
      'invalid-setting',
      "environment() got no prefix.\nPass one such as 'APP_'. For all variables, use process.env itself as the source.",
    );
  }
  // Windows ignores the letter case of a variable's name.
  const comparable = (text: string): string => (process.platform === 'win32' ? text.toUpperCase() : text);
  const source = hiddenSettingsOf(
    Object.entries(process.env)
      .filter(([name]) => name.length > prefix.length && comparable(name).startsWith(comparable(prefix)))
      .map(([name, value]) => [name.slice(prefix.length), value]),
  );
  return withPlaces(source, (path) => `the variable ${prefix}${path}`);
}

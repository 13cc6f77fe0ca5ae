import { isDeepStrictEqual } from 'node:util';
import { settingPlaceKey } from '../../protocol/settings.js';
import type { Refusal } from './settings-file-error.js';

/** An object of settings whose values do not show when it is printed. */
class Settings {
  toJSON(): object {
    return Object.fromEntries(Object.keys(this).map((key) => [key, '[hidden]']));
  }
}

/** A source or section with these keys. If a key comes twice, the last value wins. */
export function hiddenSettingsOf(entries: Iterable<readonly [string, unknown]>): Readonly<Record<string, unknown>> {
  const values = new Map(entries);
  const settings = new Settings();
  // A key called toJSON hides the method, so then JSON.stringify must find no keys at all.
  const enumerable = !values.has('toJSON');
  for (const [key, value] of values) {
    // console.log does not call getters, and defining a property makes `__proto__` a key like any other.
    Object.defineProperty(settings, key, { get: () => value, enumerable });
  }
  return settings as unknown as Record<string, unknown>;
}

/** Lets errors say where a key of the source is. */
export function withPlaces<Source extends object>(source: Source, placeOf: (path: string) => string): Source {
  return Object.defineProperty(source, settingPlaceKey, { value: placeOf });
}

// JSON has no comments, so people write them as keys such as "//", "#", "_comment" and "$comment", many to an object.
const commentKey = /^(\/[/*]|#|[_$@-]*(comments?[_-]*\d*)?$)/i;

/** Collects the keys of one JSON object. A repeat there is a slip, and may hide a whole section. */
export class SectionBuilder {
  readonly #entries = new Map<string, { value: unknown; line: number }>();

  constructor(private readonly refuse: Refusal) {}

  add(key: string, value: unknown, line: number): void {
    const earlier = commentKey.test(key) ? undefined : this.#entries.get(key);
    if (earlier && (earlier.value instanceof Settings || !isDeepStrictEqual(earlier.value, value))) {
      throw this.refuse(`the key is already set on line ${earlier.line}`, 'Keep one of the two', line);
    }
    this.#entries.set(key, { value, line });
  }

  build(): Readonly<Record<string, unknown>> {
    return hiddenSettingsOf([...this.#entries].map(([key, { value }]) => [key, value]));
  }
}

import { isDeepStrictEqual } from 'node:util';
import type { Refusal } from './settings-file-error.js';

/** An object of settings whose values do not show when it is printed. */
class Settings {
  toJSON(): object {
    return Object.fromEntries(Object.keys(this).map((key) => [key, '[hidden]']));
  }
}

/** Collects the keys of a `.env` file, or of one JSON object. */
export class SectionBuilder {
  readonly #entries = new Map<string, { value: unknown; line: number }>();

  constructor(private readonly refuse: Refusal) {}

  add(key: string, value: unknown, line: number): void {
    const earlier = this.#entries.get(key);
    if (earlier && (earlier.value instanceof Settings || !isDeepStrictEqual(earlier.value, value))) {
      throw this.refuse(`the key is already set on line ${earlier.line}`, 'Keep one of the two', line);
    }
    this.#entries.set(key, { value, line });
  }

  build(): Readonly<Record<string, unknown>> {
    const settings = new Settings();
    // A key called toJSON hides the method, so then JSON.stringify must find no keys at all.
    const enumerable = !this.#entries.has('toJSON');
    for (const [key, { value }] of this.#entries) {
      // console.log does not call getters, and defining a property makes `__proto__` a key like any other.
      Object.defineProperty(settings, key, { get: () => value, enumerable });
    }
    return settings as unknown as Record<string, unknown>;
  }
}

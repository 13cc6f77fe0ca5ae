import { isObject } from '../util/values.js';

/** Some browsers cannot hold a symbol weakly, and some servers have no weak references at all. */
function canForgetSymbols(): boolean {
  try {
    new FinalizationRegistry(() => {}).register(new WeakRef(Symbol()).deref()!, undefined);
    return true;
  } catch {
    return false;
  }
}

/**
 * Gives one symbol for each signature, and forgets it once nobody else holds it. No one can then compare the old
 * symbol with the next, so a signature for each tenant or request costs no memory in the long run.
 */
export class SymbolTable<Meaning> {
  readonly #isWeak = canForgetSymbols();
  readonly #symbols = new Map<string, { deref(): symbol | undefined }>();
  readonly #meanings = this.#isWeak ? new WeakMap<symbol, Meaning>() : new Map<symbol, Meaning>();
  readonly #ids = this.#isWeak ? new WeakMap<WeakKey, number>() : new Map<WeakKey, number>();
  #nextId = 0;
  readonly #collected = this.#isWeak
    ? new FinalizationRegistry<string>((signature) => {
        // The signature may have a new symbol by now.
        if (!this.find(signature)) this.#symbols.delete(signature);
      })
    : undefined;

  find(signature: string): symbol | undefined {
    return this.#symbols.get(signature)?.deref();
  }

  /** @param meaning It must hold each value in the signature, so that the value's text lasts as long as the symbol. */
  add(signature: string, description: string, meaning: Meaning): symbol {
    const symbol = Symbol(description);
    this.#symbols.set(signature, this.#isWeak ? new WeakRef(symbol) : { deref: () => symbol });
    this.#meanings.set(symbol, meaning);
    this.#collected?.register(symbol, signature);
    return symbol;
  }

  meaningOf(value: unknown): Meaning | undefined {
    return this.#meanings.get(value as symbol);
  }

  /** A value's part of a signature. Two values have the same text only if a `Map` takes them for one key. */
  textOf(value: unknown): string {
    if (typeof value === 'string') return JSON.stringify(value);
    if (typeof value !== 'symbol' && !isObject(value)) return `${typeof value} ${String(value)}`;
    // A symbol from `Symbol.for` cannot be held weakly, but it has a name of its own.
    const name = typeof value === 'symbol' ? Symbol.keyFor(value) : undefined;
    if (name !== undefined) return `symbol ${JSON.stringify(name)}`;
    if (!this.#ids.has(value)) this.#ids.set(value, this.#nextId++);
    return `#${this.#ids.get(value)}`;
  }
}

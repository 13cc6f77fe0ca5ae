import type { Warning } from '../graph-data.js';
import { serviceNameOf, titleOf, type Definition } from '../registering/definition.js';

/** Reports a warning. `text` goes on from the registration's name. */
export type Warn = (definition: Definition, code: Warning['code'], text: string) => void;

/** Collects what `find` reports, without what the user has suppressed. */
export function warningsFrom(find: (warn: Warn) => void): Warning[] {
  const warnings: Warning[] = [];
  // A decorator has a node around each thing that it wraps, and would say the same for each.
  const said = new Map<Definition, Set<string>>();
  find((definition, code, text) => {
    const texts = said.get(definition) ?? new Set();
    if (definition.suppressed?.includes(code) || texts.has(text)) return;
    said.set(definition, texts.add(text));
    warnings.push({ code, path: [serviceNameOf(definition)], message: `${titleOf(definition)} ${text}` });
  });
  return warnings;
}

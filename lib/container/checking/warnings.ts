import type { Warning } from '../graph-data.js';
import { serviceNameOf, titleOf, type Definition } from '../registering/definition.js';
import { firstTimeTest } from './first-time.js';

/** Reports a warning. `text` goes on from the registration's name. */
export type Warn = (definition: Definition, code: Warning['code'], text: string) => void;

/** Collects what `find` reports, without what the user has suppressed. */
export function warningsFrom(find: (warn: Warn) => void): Warning[] {
  const warnings: Warning[] = [];
  // A decorator has a node around each thing that it wraps, and an open generic one for each type. Each would say the same for each.
  const isNew = firstTimeTest();
  find((definition, code, text) => {
    if (definition.suppressed?.includes(code) || !isNew(definition.template ?? definition, text)) return;
    warnings.push({ code, path: [serviceNameOf(definition)], message: `${titleOf(definition)} ${text}` });
  });
  return warnings;
}

import type { Definition } from './definition.js';
import { registrationOf } from './fluent-registration.js';

/** Lets each module that has not seen the registration yet apply its conventions. This ends the registering phase. */
export function showToModules(definition: Definition): void {
  const { modules } = definition.draft;
  for (let seen = definition.seenBy ?? 0; seen < modules.length; seen++) {
    const module = modules[seen]!;
    definition.seenBy = seen + 1;
    try {
      if (typeof module !== 'function') module.attachToRegistration?.(registrationOf<unknown>(definition));
    } catch (error) {
      (definition.hookFaults ??= []).push([error]);
    }
  }
}

import { token, type Scope } from 'tenon-di';
import type { Settings } from './settings.js';

/** The tenant's name. */
export const Tenant = token<string>('Tenant');

/** Keeps one scope for each tenant. They are children of the container, and so end with it. */
export class Tenants {
  readonly #scopes: Map<string, Scope>;

  constructor({ scope, settings }: { scope: Scope; settings: Settings }) {
    this.#scopes = new Map(settings.tenants.map((name) => [name, scope.beginScope('tenant').provide(Tenant, name)]));
  }

  /** Builds each tenant's own services, and runs their `onStarted` hooks. */
  async start(): Promise<void> {
    for (const scope of this.#scopes.values()) await scope.start();
  }

  scopeOf(name: string): Scope | undefined {
    return this.#scopes.get(name);
  }
}

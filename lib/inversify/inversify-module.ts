import type { Container } from 'inversify';
import { type ContainerBuilder, Module, TenonError } from '../entries/index.js';
import type { Bindings } from './bindings.js';
import { checkedBindingsOf } from './container-check.js';
import { applyDecorators } from './decorators.js';
import { Imports } from './imports.js';

/** Options for {@link InversifyModule}. */
export interface InversifyModuleOptions {
  /** Supplies each service that Tenon has no registration for. It keeps owning what it makes. */
  readonly container?: Container | undefined;
}

/**
 * Wires classes by the decorators of Inversify 5 to 8, and can take missing services from an Inversify container.
 *
 * @example builder.registerModule(new InversifyModule({ container: existingContainer }));
 */
export class InversifyModule extends Module {
  readonly #bindings: Bindings | undefined;

  constructor(options: InversifyModuleOptions = {}) {
    super();
    if (typeof options !== 'object' || options === null || 'bind' in options) {
      throw new TenonError('invalid-registration', 'Write new InversifyModule({ container }): it takes options.');
    }
    const { container } = options;
    if (container === undefined) return;
    this.#bindings = checkedBindingsOf(container, 'the "container" option of InversifyModule');
  }

  override load(builder: ContainerBuilder): void {
    // One module object may serve many builders, and what one of them lacks says nothing about the next.
    const imports = this.#bindings && new Imports(this.#bindings);
    if (imports) builder.registerSource((service, target) => imports.supply(service, target));
    builder.registerModule({
      attachToRegistration(registration) {
        imports?.notice(registration);
        applyDecorators(registration, imports);
      },
    });
  }
}

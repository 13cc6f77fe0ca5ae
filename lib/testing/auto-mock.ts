import { AppSetting, TenonError, type ModuleLike, type Service } from '../entries/index.js';
import { standInKey } from '../protocol/services.js';
import { nameOf } from '../util/names.js';
import { isFunction } from '../util/values.js';

/** These stand for values, which a test has to choose. */
const valueTypes: unknown[] = [Number, String, Boolean, BigInt, Symbol, AppSetting];

/**
 * Makes a module that answers each service that nobody registered with a mock. Resolve the service to get that mock.
 *
 * @param mock Is called once for each service and key in a container. The key is `undefined` if there is none.
 * @example builder.registerModule(autoMock(() => mock()));
 */
export function autoMock(mock: (service: Service, key: unknown) => unknown): ModuleLike {
  if (!isFunction(mock)) {
    throw new TenonError('invalid-registration', 'autoMock() needs a function.\nWrite autoMock(() => mock()).');
  }

  function makerFor(service: Service, key: unknown): () => unknown {
    const make = (): unknown => {
      const made = mock(service, key);
      if (made !== undefined) return made;
      throw new TenonError(
        'missing-service',
        `autoMock() gave nothing for ${nameOf(service)}.\nReturn a mock, or register it.`,
      );
    };
    // Messages and drawings call a registration that has no service by the name of its function.
    return Object.defineProperty(make, 'name', { value: `mock of ${nameOf(service)}` });
  }

  const module = {
    load(): void {},
    [standInKey](service: Service, key: unknown): (() => unknown) | undefined {
      // A function that is no class is a forgotten `forwardRef`.
      if (valueTypes.includes(service) || (isFunction(service) && !service.prototype)) return undefined;
      return makerFor(service, key);
    },
  };
  return module;
}

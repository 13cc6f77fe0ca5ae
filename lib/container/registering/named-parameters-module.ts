import type { ParameterRule } from '../../parameters/rule.js';
import { named } from '../../services/dependency.js';
import { Module } from '../contracts.js';
import type { Registration } from '../registration.js';

const serviceByName: ParameterRule = (parameter, registry) => {
  const { service, isDeclared } = parameter;
  // A relationship such as `keyed(…)` says exactly what is wanted.
  if (isDeclared && service === undefined) return undefined;
  const { name } = parameter;
  if (name === undefined) return undefined;
  const dependency = service === undefined ? name : named(service, name);
  return registry.isRegistered(dependency) ? dependency : undefined;
};

/**
 * Gives a parameter the registration of its service that has the parameter's name, where there is one.
 * A parameter with no declared service gets the string service of its name.
 *
 * @example builder.registerInstance(3).named(Number, 'maxRetries'); // reaches constructor(maxRetries: number)
 */
export class NamedParametersModule extends Module {
  override attachToRegistration(registration: Registration): void {
    registration.withParameterRule(serviceByName);
  }
}

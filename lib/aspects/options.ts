import { TenonError, type Member } from '../entries/index.js';

export function badOptions(what: string, advice: string): TenonError {
  return new TenonError('invalid-registration', `${what} has bad options.\n${advice}`);
}

/** How a method is called in messages and spans, such as `Orders.find`. */
export function labelOf({ component, method }: Member): string {
  return `${component.name}.${String(method)}`;
}

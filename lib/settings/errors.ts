import { TenonError } from '../services/errors.js';
import { quote } from '../util/names.js';

/** It takes no value, so that none can reach a message. The name is empty for a schema's whole object. */
export function invalidSetting(name: string, fault: string, remedy: string, place?: string): TenonError {
  const subject = name ? `The setting ${quote(name)}` : 'The object of settings';
  return new TenonError(
    'invalid-setting',
    `${subject} ${fault}.\n${place ? `It comes from ${place}. ` : ''}${remedy}.`,
  );
}

import type { Container } from 'inversify';
import { TenonError } from '../entries/index.js';
import { quote } from '../util/names.js';
import { isFunction, isObject } from '../util/values.js';
import { Bindings, containerClassOf } from './bindings.js';
import { unqualified } from './keys.js';

const wrapByHand =
  'Or join the containers one service at a time, with registerFactory([], () => inversifyContainer.get(S)).as(S).externallyOwned() ' +
  'and bind(S).toDynamicValue(() => container.resolve(S)).';

/** Checks by shape, because an application may have its own copy of Inversify. */
export function checkContainer(container: Container, where: string): void {
  const has = (method: string): boolean => isObject(container) && isFunction(container[method]);
  if (['bind', 'register', 'inspectCurrentPlan'].every(has)) return;
  const advice = `Pass a Container of Inversify 8.3 or later as ${where}`;
  throw new TenonError(
    'invalid-registration',
    ['bind', 'isBound'].every(has)
      ? `${advice}: this one is older.\n${wrapByHand} Decorated classes need no container.`
      : `${advice}, not ${quote(container)}.`,
  );
}

/**
 * The bridge runs a container's plans with the `@inversifyjs/core` that Tenon loads, and the two could disagree on
 * what a plan means. Packages carry no version at run time, so a second copy must both read and behave like ours.
 */
export function checkedBindingsOf(container: Container, where: string): Bindings {
  checkContainer(container, where);
  const bindings = new Bindings(container);
  if (bindings.sharesOurCore || (bindings.hasSameCoreSource && passesTrial(containerClassOf(container)))) {
    return bindings;
  }
  throw new TenonError(
    'invalid-registration',
    `The Inversify container in ${where} runs on another version of @inversifyjs/core than Tenon loads.\n` +
      `Install one version for both: "npm ls @inversifyjs/core" lists them. ${wrapByHand}`,
  );
}

/** Tries what a plan needs from its caller, on a container of no importance: a context, activations and a request. */
function passesTrial(Class: typeof Container): boolean {
  try {
    const container = new Class();
    let requests = 0;
    container.bind('base').toConstantValue(10);
    container
      .bind('part')
      .toDynamicValue((context) => context.get<number>('base') + ++requests)
      .inRequestScope();
    container.bind('whole').toResolvedValue((a: number, b: number) => `${a} ${b}`, ['part', 'part']);
    container.onActivation<string>('whole', (_, text) => `(${text})`);
    const fetch = new Bindings(container).fetcher({ service: 'whole', ...unqualified }, false);
    return fetch() === '(11 11)' && fetch() === '(12 12)';
  } catch {
    return false;
  }
}

import { attribute, type Attribute } from '../../entries/index.js';
import { readyAttribute } from '../../protocol/ready-marks.js';

/** What `@Transactional` takes. All but `propagation` goes to the driver, when the call begins a transaction. */
export interface TransactionalOptions {
  /**
   * What a call does inside a transaction: `'join'` it, which is the default, stand alone in a `'new'` one, or run
   * `'nested'` in a savepoint. Outside one, each begins one.
   */
  readonly propagation?: 'join' | 'new' | 'nested';
  /** In the spelling of your database library. */
  readonly isolationLevel?: string;
  readonly [option: string]: unknown;
}

/** Marks an async method, or all methods of a class, for `TransactionInterceptor`. It is a required mark. */
export const Transactional: Attribute<TransactionalOptions> = /* @__PURE__ */ readyAttribute('Transactional', {
  attribute: /* @__PURE__ */ attribute<TransactionalOptions>('Transactional', { required: true }),
  interceptor: 'TransactionInterceptor',
});

export { afterCommit } from '../aspects/transactions/context.js';
export type { TransactionDriver } from '../aspects/transactions/driver.js';
export { TransactionInterceptor } from '../aspects/transactions/transaction-interceptor.js';
export { Transactional, type TransactionalOptions } from '../aspects/transactions/transactional.js';

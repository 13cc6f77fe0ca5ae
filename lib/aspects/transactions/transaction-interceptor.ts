import { TenonError, type Attribute, type Interceptor, type Invocation, type Member } from '../../entries/index.js';
import { readyMarks } from '../../protocol/ready-marks.js';
import { isHandledFurtherIn } from '../../protocol/wrapper.js';
import { isObject } from '../../util/values.js';
import { labelOf } from '../options.js';
import { currentLevelOf } from './context.js';
import { checkDriver, type SqlOptions, type TransactionDriver } from './driver.js';
import { forwardingClient } from './forwarding-client.js';
import { begin, join, nest } from './propagation.js';
import { Transactional, type TransactionalOptions } from './transactional.js';

/**
 * Runs each method marked `@Transactional` in a transaction, which follows it through `await` and into other services.
 *
 * @example
 * const transactions = new TransactionInterceptor({ client: db, transaction: (work) => db.transaction(work) });
 * builder.registerInstance(transactions.client).as(Db);
 * builder.registerInterceptor(transactions);
 */
export class TransactionInterceptor<Client extends object = object, Options = SqlOptions> implements Interceptor {
  /** Give this to your repositories. Each read and call goes to the current transaction, or else to the pool. */
  readonly client: Client;
  /** `Transactional`, or the driver's `attribute`. */
  readonly handlesAttributes: NonNullable<Interceptor['handlesAttributes']>;
  readonly #driver: TransactionDriver<Client, Options>;
  readonly #mark: Attribute<unknown>;

  constructor(driver: TransactionDriver<Client, Options>) {
    checkDriver(driver);
    this.#driver = driver;
    this.#mark = (driver.attribute ?? Transactional) as Attribute<unknown>;
    this.handlesAttributes = [this.#mark];
    this.client = forwardingClient(driver.client);
  }

  /** Applies to the marked methods. */
  appliesTo(member: Member): boolean {
    return member.kind === 'method' && member.attribute(this.#mark) !== undefined;
  }

  /** Begins or joins a transaction, and proceeds in it. */
  intercept(invocation: Invocation): unknown {
    const mark = invocation.attribute(this.#mark);
    if (mark === undefined) return invocation.proceed();
    const driver = this.#driver;
    const label = labelOf(invocation);
    const refuse = (text: string): never => {
      throw new TenonError('invalid-registration', `${label} is marked for a transaction, but ${text}`);
    };
    if (mark !== true && !isObject(mark))
      refuse('not with an object.\nGive the mark an object of options, or nothing.');
    const { propagation = 'join', ...options } = (mark === true ? {} : mark) as TransactionalOptions;
    if (!['join', 'new', 'nested'].includes(propagation)) {
      refuse("its propagation is unknown.\nUse 'join', 'new' or 'nested'.");
    }
    if (propagation === 'nested' && !driver.execute) {
      refuse("the driver cannot make the savepoint that 'nested' needs.\nGive the driver execute(transaction, sql).");
    }
    if (isRetriedInside(invocation)) {
      refuse(
        'its @Retry would run inside that, where a failed statement cannot be repeated.\n' +
          'Give RetryInterceptor to registerInterceptor() before the TransactionInterceptor, and not to interceptedBy().',
      );
    }

    const call = {
      driver,
      label,
      options: Object.keys(options).length ? options : undefined,
      proceed: invocation.proceed,
    };
    const level = currentLevelOf(driver.client);
    if (!level || propagation === 'new') return begin(call, !!level?.isOpen);
    return propagation === 'nested' ? nest(call, level) : join(call, level);
  }
}

function isRetriedInside(invocation: Invocation): boolean {
  const Retry = readyMarks().get('Retry')?.attribute as Attribute<unknown> | undefined;
  return !!Retry && invocation.attribute(Retry) !== undefined && isHandledFurtherIn(invocation, Retry);
}

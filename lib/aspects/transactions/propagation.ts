// The three things that a marked call can do: begin a transaction, join one, or run in a savepoint.
import { AsyncResource } from 'node:async_hooks';
import { TenonError } from '../../entries/index.js';
import { outsideTransactions } from '../../protocol/transactions.js';
import { isObject, isThenable } from '../../util/values.js';
import { runHook, runOnLevel } from './context.js';
import type { TransactionDriver } from './driver.js';
import { Level, type Transaction } from './level.js';

/** One call of a marked method. */
export interface MarkedCall {
  readonly driver: TransactionDriver<object, unknown>;
  readonly label: string;
  readonly options: object | undefined;
  readonly proceed: () => unknown;
}

const longestWaitForConnectionMs = 5000;

function ignore(): void {}

/** `holdsConnection` says that the caller is in an open transaction of the same pool. */
export async function begin(call: MarkedCall, holdsConnection: boolean): Promise<unknown> {
  const { driver, label, options } = call;
  const endActions: (() => unknown)[] = [];
  // A driver may retry, and so call `work` more than once.
  const levels: Level[] = [];
  let outcome: { value: unknown } | { error: unknown } | undefined;
  let isOver = false;
  let timer: ReturnType<typeof setTimeout> | undefined;

  // A pool may call back in the async context of whoever released the connection.
  const work = AsyncResource.bind(async (client: unknown): Promise<void> => {
    clearTimeout(timer);
    if (isOver) throw blocked(label);
    const transaction: Transaction = {
      pool: driver.client,
      client: client as object,
      hooks: [],
      endActions,
      savepointCount: 0,
      statements: Promise.resolve(),
    };
    const level = new Level(transaction, label);
    levels.push(level);
    outcome = undefined;
    try {
      if (!isObject(client)) throw badDriver(label, "pass the transaction's client to work");
      const value = await own(call, level);
      // PostgreSQL answers COMMIT with a rollback, and no error, if an earlier statement has failed.
      if (driver.execute && !isOver) await check(call, level, 'select 1');
      outcome = { value };
    } catch (error) {
      // Once the driver has released the connection, a statement would reach another request's transaction.
      await transaction.statements;
      outcome = { error };
      throw error;
    }
  });

  try {
    await new Promise((resolve, reject) => {
      // If each connection's holder waits for a second one, none will ever come.
      if (holdsConnection) timer = setTimeout(() => reject(blocked(label)), longestWaitForConnectionMs);
      outsideTransactions(async () => await driver.transaction(work, options)).then(resolve, reject);
    });
  } catch (error) {
    // A driver may wrap the method's error, or lose it to a failed rollback.
    if (!outcome || !('error' in outcome)) outcome = { error };
  }
  isOver = true;
  clearTimeout(timer);
  const settled = outcome ?? { error: badDriver(label, 'await work') };
  for (const level of levels) [level.hasEnded, level.transaction.endActions] = [true, undefined];
  for (const action of endActions) await runHook(action);
  if ('error' in settled) throw settled.error;
  for (const { level, hook } of levels.at(-1)!.transaction.hooks) if (level.isKept) await runHook(hook);
  return settled.value;
}

export function join(call: MarkedCall, level: Level): Promise<unknown> {
  return runInside(level, async () => {
    try {
      return await runMethod(call, level);
    } catch (cause) {
      // Half of its work may be done, and only a rollback of the whole can undo that.
      level.failure ??= { label: call.label, cause };
      throw cause;
    }
  });
}

export function nest(call: MarkedCall, parent: Level): Promise<unknown> {
  return runInside(parent, () => {
    // Savepoints of one connection form a stack, so siblings take turns.
    parent.nestedCalls++;
    const result = parent.lastNestedCall.then(() => runInSavepoint(call, parent)).finally(() => parent.nestedCalls--);
    parent.lastNestedCall = result.catch(ignore);
    return result;
  });
}

async function runInside(level: Level, work: () => Promise<unknown>): Promise<unknown> {
  level.needOpen();
  level.needNoFailure();
  level.runningCalls++;
  try {
    return await work();
  } finally {
    level.runningCalls--;
  }
}

async function runInSavepoint(call: MarkedCall, parent: Level): Promise<unknown> {
  const savepoint = `savepoint tenon_${++parent.transaction.savepointCount}`;
  const level = new Level(parent.transaction, call.label, parent);
  // A lazy query that the caller has begun to await may not have reached the connection yet, and must come first.
  await check(call, level, 'select 1');
  await send(call, level, savepoint);
  try {
    const value = await own(call, level);
    await check(call, level, `release ${savepoint}`);
    return value;
  } catch (error) {
    level.isRolledBack = true;
    try {
      await send(call, level, `rollback to ${savepoint}`);
      await send(call, level, `release ${savepoint}`);
    } catch (cause) {
      parent.failure ??= { label: call.label, cause };
    }
    throw error;
  }
}

/** Runs the method as the level's owner, and rejects unless what it did may be kept. */
async function own(call: MarkedCall, level: Level): Promise<unknown> {
  let value: unknown;
  try {
    level.needOpen();
    value = await runMethod(call, level);
  } finally {
    level.hasEnded = true;
  }
  level.needNoFailure();
  if (!level.runningCalls) return value;
  throw new TenonError(
    'transaction-rolled-back',
    `${call.label} returned while a marked call in its transaction was still running, so it is rolled back.\n` +
      "Await that call, or give it propagation: 'new'.",
  );
}

function runMethod({ label, proceed }: MarkedCall, level: Level): Promise<unknown> {
  // A lazy query that the method returns must be awaited on the level too.
  return runOnLevel(level, async () => {
    const result = proceed();
    // A compiler may turn an async method into a plain one, so only the result can tell.
    if (isThenable(result)) return await result;
    throw new TenonError(
      'invalid-registration',
      `${label} is marked for a transaction, but returned no promise.\nDeclare it async, and await its calls.`,
    );
  });
}

/** Sends a statement about the level, unless the level around it has ended by the time that its turn comes. */
function send({ driver }: MarkedCall, { transaction, parent }: Level, sql: string): Promise<unknown> {
  const answer = transaction.statements.then(() => {
    parent?.needOpen();
    return driver.execute!(transaction.client, sql);
  });
  transaction.statements = answer.catch(ignore);
  return answer;
}

/** Sends a statement that fails only if an earlier one has. */
async function check(call: MarkedCall, level: Level, sql: string): Promise<void> {
  try {
    await send(call, level, sql);
  } catch (cause) {
    level.parent?.needOpen();
    throw new TenonError(
      'transaction-rolled-back',
      `The transaction of ${call.label} is rolled back, because a statement failed and its error was caught, or the connection was lost.\n` +
        "To go on after an SQL error, run the statement in a method with propagation: 'nested'.",
      { cause },
    );
  }
}

function blocked(label: string): TenonError {
  return new TenonError(
    'transaction-blocked',
    `${label} has propagation: 'new', and got no second connection in ${longestWaitForConnectionMs / 1000} seconds.\n` +
      'Make the pool larger than the number of transactions that run at once, or make the call in afterCommit().',
  );
}

function badDriver(label: string, duty: string): TenonError {
  return new TenonError(
    'invalid-registration',
    `${label} did not run in a sound transaction.\nThe driver's transaction(work, options) must ${duty}.`,
  );
}

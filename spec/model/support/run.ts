// Runs one program on the container and on the model, step by step, and throws where they differ.
import assert from 'node:assert/strict';
import { setImmediate as idle } from 'node:timers/promises';
import { BuildError, ContainerBuilder, TenonError } from 'tenon-di';
import type { Container, Factory, Index, Lazy, Owned, Scope } from 'tenon-di';
import { giveBack, Comparison } from './comparison.js';
import { expected, expectedByKey, instanceOf, obstacles, recordAttempt, recordSuccess } from './interpreter.js';
import type { Expected } from './interpreter.js';
import { Place, wire } from './lookup.js';
import { showEntry, showNeed } from './program.js';
import type { Call, Draft, Program, Step } from './program.js';
import { mistakes, providersIn, tame } from './soundness.js';
import { dependencyOf, Subject, tokenOf, turns } from './subject.js';

interface Request {
  kind: 'request';
  text: string;
  place: Place;
  act: () => unknown;
  value: Expected;
  awaits?: boolean;
  /** Gives what was read earlier, so it needs no open scope. */
  remembered?: boolean;
  /** What a component was given may still work while its scope is being disposed. */
  worksWhileClosing?: boolean;
  /** Builds the value without returning it. */
  silent?: boolean;
  onSuccess?: () => void;
}

interface Disposal {
  kind: 'disposal';
  text: string;
  place: Place;
  act: () => Promise<void>;
}

interface Outcome {
  result?: unknown;
  error?: unknown;
  /** The scope was disposed before the call was made. */
  wasClosed: boolean;
  beganAt: number;
  endedAt: number;
}

const pick = <T>(items: T[], at: number) => items.at(at % items.length);

class Run {
  readonly transcript: string[] = [];
  readonly #subject = new Subject();
  readonly #comparison: Comparison;
  readonly #scopes: { place: Place; scope: Scope }[] = [];
  readonly #reported = new Set<unknown>();

  constructor(private readonly saw: (feature: string) => void) {
    this.#comparison = new Comparison(this.#subject, saw);
  }

  async play({ drafts, steps }: Program): Promise<void> {
    const root = new Place('s0');
    const container = this.#open(root, drafts, (configure) => {
      const builder = new ContainerBuilder();
      configure(builder);
      return builder.build();
    });
    if (!container) return;
    for (const step of steps) {
      const isLast = root.closed;
      await this.#step(step);
      if (isLast) break;
    }
    await this.#together([{ kind: 'disposal', text: 's0.dispose()', place: root, act: () => container.dispose() }]);
    this.#comparison.checkEnd();
    for (const { disposalError } of this.#subject.lives) {
      assert(!disposalError || this.#reported.has(disposalError), `no caller heard of "${disposalError}"`);
    }
  }

  async #step(step: Step): Promise<void> {
    if (step.kind === 'begin') return this.#begin(step);
    if (step.kind === 'toggleFailure') {
      const entries = this.#scopes.flatMap(({ place }) => place.entries);
      const entry = pick(entries, step.entry);
      if (!entry) return;
      if (!this.#subject.failing.delete(entry)) this.#subject.failing.add(entry);
      this.transcript.push(`${entry.name} ${this.#subject.failing.has(entry) ? 'fails' : 'works'} from now on`);
    } else if (step.kind === 'repeat') {
      for (let time = 0; time < step.times; time++) await this.#together(this.#prepare(step.call));
    } else {
      const delays = step.calls.map(({ delay }) => delay);
      await this.#together(
        step.calls.flatMap(({ call }) => this.#prepare(call)),
        delays,
      );
    }
  }

  #begin({ scope: at, tag, drafts, provides }: Step & { kind: 'begin' }): void {
    const parent = pick(this.#scopes, at)!;
    if (parent.place.closed) return;
    const place = new Place(`s${this.transcript.length}`, parent.place, tag);
    this.transcript.push(`${place.name} = ${parent.place.name}.beginScope(${tag ?? ''})`);
    const scope = this.#open(place, drafts ?? [], (configure) => parent.scope.beginScope(tag, drafts && configure));
    for (const { service, key } of scope ? provides : []) {
      if (!place.visible.some(({ entry }) => entry.kind === 'scopeValue' && entry.service === service)) continue;
      const value = this.#subject.callersObject(service, key);
      this.transcript.push(`${place.name}.provide(${service}, ${key})`);
      place.provided.set(service, value as { key: typeof key });
      scope!.provide(tokenOf(service), value);
    }
  }

  /** Builds the container or a child scope, which must be refused exactly if the model finds mistakes. */
  #open(place: Place, drafts: Draft[], build: (configure: (builder: ContainerBuilder) => void) => Scope) {
    tame(drafts, place);
    const due = mistakes(place, false);
    // The interpreter would never come out of a loop that hides in a locator.
    if (due.length === 0 && mistakes(place, true).includes('circular-dependency')) return undefined;
    this.transcript.push(...place.entries.map((entry) => `  ${showEntry(entry)}`));
    const constructed = this.#subject.lives.length;
    let scope: Scope | undefined;
    let refusal: BuildError | undefined;
    try {
      scope = build((builder) => place.entries.forEach((entry) => this.#subject.register(builder, entry)));
    } catch (error) {
      if (!(error instanceof BuildError)) throw error;
      refusal = error;
    }
    const codes = [...new Set(refusal?.problems.map(({ code }) => code))].sort();
    assert.deepEqual(codes, due, `the build should find [${due}], not [${codes}]\n${refusal?.message ?? ''}`);
    assert.equal(this.#subject.lives.length, constructed, 'the build constructed something');
    for (const code of codes) this.saw(`${place.parent ? 'beginScope' : 'build'} refuses ${code}`);
    if (!scope) return undefined;
    this.saw(place.parent?.parent ? 'nested scope' : place.parent ? 'child scope' : 'sound graph');
    this.#scopes.push({ place, scope });
    return scope;
  }

  #prepare(call: Call): (Request | Disposal)[] {
    if (call.kind === 'use') return this.#prepareUse(call);
    if (call.kind === 'start') {
      const { place, scope } = this.#scopes[0]!;
      // An anyKey registration has no instance until a key is asked for.
      const singletons = providersIn(place, false).filter(({ lifetime }) => lifetime === 'singleton');
      const value: Expected = { kind: 'list', items: singletons.map((provider) => instanceOf(provider, place)) };
      const act = () => (scope as Container).start();
      return [{ kind: 'request', text: 's0.start()', place, act, value, awaits: true, silent: true }];
    }
    if (call.kind === 'dispose') {
      // The root is seldom picked, since little can happen after its end.
      const { place, scope } = (call.scope < 20 && pick(this.#scopes.slice(1), call.scope)) || this.#scopes[0]!;
      return [{ kind: 'disposal', text: `${place.name}.dispose()`, place, act: () => scope.dispose() }];
    }
    // Most calls go to open scopes, where more can go wrong.
    const open = this.#scopes.filter(({ place }) => !place.closed);
    const { place, scope } = pick([...open, ...open, ...this.#scopes], call.scope)!;
    const text = `${place.name}.${call.kind}(${showNeed(call.need)})`;
    const act = () => scope[call.kind](dependencyOf(call.need));
    const value = expected(wire(call.need, place), place);
    return [{ kind: 'request', text, place, act, value, awaits: call.kind === 'resolveAsync' }];
  }

  #prepareUse({ handle, key, need }: Call & { kind: 'use' }): (Request | Disposal)[] {
    const { handles } = this.#comparison;
    if (handles.length === 0) return [];
    const { model, real } = pick(handles, handle)!;
    const { place } = model;
    const text = `use ${model.kind} #${handle % handles.length} of ${place.name}`;
    const request = {
      kind: 'request',
      text,
      place,
      worksWhileClosing: !place.closed,
      onSuccess: () => this.saw(`used ${model.kind}`),
    } as const;
    switch (model.kind) {
      case 'owned':
        this.saw('owned');
        return [{ kind: 'disposal', text, place, act: () => giveBack(real as Owned<unknown>) }];
      case 'scope': {
        const act = () => (real as Scope).resolve(dependencyOf(need));
        return [{ ...request, text: `${text} for ${showNeed(need)}`, act, value: expected(wire(need, place), place) }];
      }
      case 'factory':
        return [{ ...request, act: () => (real as Factory<unknown>)(), value: expected(model.of, place) }];
      case 'index': {
        const value = expectedByKey(model.service, key, place);
        return [{ ...request, text: `${text} with ${key}`, act: () => (real as Index<unknown>).get(key), value }];
      }
      case 'lazy': {
        const value = (model.value ??= expected(model.of, place));
        const onSuccess = () => (request.onSuccess(), (model.read = true));
        return [{ ...request, act: () => (real as Lazy<unknown>).value, value, remembered: model.read, onSuccess }];
      }
    }
  }

  /** Makes the calls without waiting for each other, lets all work run out, and judges each. */
  async #together(calls: (Request | Disposal)[], delays: number[] = []): Promise<void> {
    if (calls.length === 0) return;
    this.transcript.push(calls.map(({ text }, at) => (delays[at] ? `after ${delays[at]}: ${text}` : text)).join(' | '));
    const outcomes: Outcome[] = [];
    calls.forEach((call, at) => void this.#perform(call, delays[at] ?? 0).then((outcome) => (outcomes[at] = outcome)));
    // Nothing here uses a timer, so whatever is unsettled once the microtasks have run out never will be.
    await idle();
    calls.forEach(({ text }, at) => assert(outcomes[at], `${text} hangs`));

    const requests = calls.filter((call) => call.kind === 'request');
    const attempted = (request: Request) => !outcomes[calls.indexOf(request)]!.wasClosed;
    const record = ({ value, awaits }: Request) => recordAttempt(value, !!awaits, this.#subject.failing);
    if (requests.length > 1) requests.filter(attempted).forEach(record);
    calls.forEach((call, at) => call.kind === 'request' && this.#judgeRequest(call, outcomes[at]!));
    requests.filter(attempted).forEach(record);
    calls.forEach((call, at) => {
      const { result, error } = outcomes[at]!;
      if (call.kind === 'disposal' || error) return;
      recordSuccess(call.value);
      if (!call.silent) this.#comparison.match(call.value, result);
      this.saw(call.silent ? 'start' : calls.length > 1 ? 'concurrent success' : 'success');
      call.onSuccess?.();
    });
    calls.forEach((call, at) => call.kind === 'disposal' && this.#judgeDisposal(call, outcomes[at]!, calls.length));
    this.#comparison.checkOwners();
  }

  async #perform(call: Request | Disposal, delay: number): Promise<Outcome> {
    await turns(delay);
    const wasClosed = call.place.closed && !(call.kind === 'request' && call.worksWhileClosing);
    const before = { wasClosed, beganAt: this.#subject.now };
    if (call.kind === 'disposal') call.place.disposed = true;
    try {
      const result = call.act();
      return {
        ...before,
        result: call.kind === 'disposal' || call.awaits ? await result : result,
        endedAt: this.#subject.now,
      };
    } catch (error) {
      return { ...before, error, endedAt: this.#subject.now };
    }
  }

  #judgeRequest({ text, place, value, awaits, remembered }: Request, { error, wasClosed }: Outcome): void {
    const found = obstacles(value, !!awaits, this.#subject.failing);
    if (place.closed && !remembered) found.push({ code: 'scope-disposed', certain: wasClosed });
    if (!error) {
      const certain = found.find((obstacle) => obstacle.certain);
      if (place.closed && !wasClosed) this.saw('resolve races dispose');
      return assert(!certain, `${text} should have failed with ${certain?.code}`);
    }
    if (!(error instanceof TenonError)) throw error;
    const codes = [...new Set(found.map(({ code }) => code))];
    assert(codes.includes(error.code), `${text} may fail with [${codes}], not ${error.code}\n${error.message}`);
    this.saw(error.code);
  }

  /** Each failure of a disposer is in the `AggregateError` of the call that ran it. */
  #judgeDisposal({ text, place }: Disposal, { error, wasClosed, beganAt, endedAt }: Outcome, calls: number): void {
    this.#comparison.checkGone(place, endedAt);
    assert(!error || error instanceof AggregateError, `${text} should reject with an AggregateError, not ${error}`);
    const failed = this.#subject.lives.filter((life) => life.disposalError);
    const reported: unknown[] = (error as AggregateError | undefined)?.errors.flatMap(causesOf) ?? [];
    for (const each of reported) this.#reported.add(each);
    assert(!error || failed.some((life) => reported.includes(life.disposalError)), `${text} rejected for no reason`);
    if (wasClosed || calls > 1) return;
    for (const { disposalError } of failed.filter((life) => life.disposalEndedAt! > beganAt)) {
      assert(reported.includes(disposalError), `${text} lost "${disposalError}"`);
      this.saw('disposer throws');
    }
  }
}

function causesOf(error: unknown): unknown[] {
  if (error instanceof AggregateError) return error.errors.flatMap(causesOf);
  return error instanceof Error ? [error, ...causesOf(error.cause)] : [];
}

/** `saw` hears of each feature that the program reached. A failure's message holds the program as it was run. */
export async function run(program: Program, saw: (feature: string) => void): Promise<void> {
  const current = new Run(saw);
  try {
    await current.play(program);
  } catch (error) {
    const reason = error instanceof assert.AssertionError ? error.message : (error as Error).stack;
    throw new Error(`${reason}\n\n${current.transcript.join('\n')}\n`, { cause: error });
  }
}

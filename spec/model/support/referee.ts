// Makes the calls of one step without waiting for each other, lets all work run out, and judges each.
import assert from 'node:assert/strict';
import { setImmediate as idle } from 'node:timers/promises';
import type { Scope } from 'tenon-di';
import { causesOf, judgeRequest, using } from './calls.js';
import type { Access, Disposal, Outcome, Request } from './calls.js';
import { Comparison } from './comparison.js';
import type { KnownHandle } from './comparison.js';
import { DisposalRules } from './disposal-rules.js';
import { recordAttempt, recordSuccess } from './interpreter.js';
import { extrasOf } from './program.js';
import { StartRules } from './start-rules.js';
import { Subject } from './subject.js';
import { Recorder, turns } from './things.js';
import type { Life } from './things.js';

/** The hook or disposer that makes a call. */
interface Caller {
  life: Life;
  phase: 'stopping' | 'disposing';
}

interface Attempt extends Outcome {
  call: Request | Disposal;
  caller?: Caller;
}

export class Referee {
  readonly recorder = new Recorder(this);
  readonly subject = new Subject(this.recorder);
  readonly comparison: Comparison;
  readonly rules: DisposalRules;
  readonly #startRules: StartRules;
  readonly #reported = new Set<unknown>();
  #attempts: Attempt[] = [];
  #stepBeganAt = 0;

  constructor(private readonly saw: (feature: string) => void) {
    this.comparison = new Comparison(this.subject, this.recorder, saw);
    this.rules = new DisposalRules(this.recorder, this.comparison.owners, saw);
    this.#startRules = new StartRules(this.recorder, this.comparison.owners, this.rules, saw);
  }

  /** Says whether every call succeeded. */
  async play(calls: (Request | Disposal)[], delays: number[] = []): Promise<boolean> {
    this.#stepBeganAt = this.recorder.now;
    this.#attempts = [];
    calls.forEach((call, at) => void turns(delays[at] ?? 0).then(() => this.#attempt(call)));
    // Nothing here uses a timer, so whatever is unsettled once the microtasks have run out never will be.
    await idle();
    for (const { call, endedAt } of this.#attempts) assert(endedAt, `${call.text} hangs`);
    this.#judgeRequests();
    for (const attempt of this.#attempts) if (attempt.call.kind === 'disposal') this.#judgeDisposal(attempt);
    this.#startRules.checkStep(this.#attempts, this.#stepBeganAt);
    this.rules.checkOwners();
    this.recorder.endStep();
    return this.#attempts.every(({ error }) => !error);
  }

  checkEnd(): void {
    this.rules.checkEnd();
    this.#startRules.checkEnd();
    for (const { error } of this.recorder.lives.flatMap(({ failures }) => failures)) {
      assert(this.#reported.has(error), `no caller heard of "${error}"`);
    }
  }

  onStopping(life: Life): void {
    this.#useHandles({ life, phase: 'stopping' });
  }

  onDisposing(life: Life): Promise<unknown> | undefined {
    const caller: Caller = { life, phase: 'disposing' };
    if (life.entry.disposerAlso === 'usesHandles') this.#useHandles(caller);
    if (life.entry.disposerAlso !== 'disposesScope') return undefined;
    const { lineage = [] } = this.comparison.owners.get(life) ?? {};
    const scope = this.#handlesNear(life).findLast(
      ({ model }) => model.kind === 'scope' && lineage.includes(model.place),
    );
    if (!scope) return undefined;
    const { place } = scope.model;
    const act = () => (scope.real as Scope).dispose();
    this.saw(place === lineage[0] ? 'disposer disposes its scope' : 'disposer disposes an ancestor');
    return this.#attempt({ kind: 'disposal', text: `${place.name}.dispose()`, place, act }, caller);
  }

  #handlesNear(life: Life): KnownHandle[] {
    if (!this.comparison.owners.has(life)) return [];
    return [life, ...life.dependencies.map((each) => each.life)].flatMap((each) => this.comparison.handlesOf(each));
  }

  #useHandles(caller: Caller): void {
    const handles = this.#handlesNear(caller.life).filter(({ model }) => model.kind !== 'owned');
    for (const handle of handles.slice(0, 3)) {
      void this.#attempt(using(handle, 'a', { kind: 'service', service: 'D' }), caller);
    }
  }

  async #attempt(call: Request | Disposal, caller?: Caller): Promise<void> {
    if (caller) call.text = `${caller.life.label}, ${caller.phase}: ${call.text}`;
    const attempt: Attempt = { call, caller, access: this.#accessOf(call, caller), beganAt: this.recorder.now };
    this.#attempts.push(attempt);
    if (call.kind === 'disposal') call.place.disposedAt = Math.min(call.place.disposedAt, attempt.beganAt);
    try {
      // A pooled object that a `lazy` remembers may be in another life by now.
      const isRemembered = call.kind === 'request' && call.isRemembered?.();
      const result = call.act();
      attempt.result = call.kind === 'disposal' || call.awaits ? await result : result;
      this.recorder.trace.push(
        `${call.text} gives ${isRemembered ? 'the same' : this.recorder.describe(attempt.result)}`,
      );
    } catch (error) {
      attempt.error = error;
      this.recorder.trace.push(`${call.text} fails: ${causesOf(error).map(({ code, message }) => [code, message])}`);
    }
    attempt.endedAt = this.recorder.now;
  }

  #accessOf(call: Request | Disposal, caller?: Caller): Access {
    const { place } = call;
    if (!place.closed) return 'everything';
    if (call.kind === 'disposal') return 'nothing';
    if (call.isRemembered?.()) return 'everything';
    if (place.closedAt < this.#stepBeganAt) return 'nothing';

    const owner = caller && this.comparison.owners.get(caller.life)!;
    // A hook that came too late to run first finds its scope closed.
    const isInTime = caller && caller.life.settledAt! < place.closedAt;
    if (caller?.phase === 'stopping') return isInTime && owner === place ? 'everything' : 'unknown';
    if (call.through === 'scope') return this.#mayBeHeldOpen() ? 'unknown' : 'nothing';
    // A disposer may have an outer scope build what that scope owns.
    const asked = owner === place && call.value.kind === 'made' ? call.value.owner : place;
    if (owner === asked) return 'what exists';
    const waitsForCaller = owner?.isInChildScopeOf(asked) && !asked.lineage.some(({ isOwned }) => isOwned);
    return waitsForCaller ? 'everything' : 'unknown';
  }

  #mayBeHeldOpen(): boolean {
    // A disposal waits for what a start has under way, which may still resolve.
    if (this.#attempts.some(({ call }) => call.kind === 'request' && (call.keepsOpen || call.starts))) return true;
    const isOver = ({ stopEndedAt }: Life) => stopEndedAt! < this.#stepBeganAt;
    return this.recorder.lives.some((life) => extrasOf(life.entry).onStopping && !isOver(life));
  }

  #judgeRequests(): void {
    const { failing } = this.recorder;
    const attempts = this.#attempts.filter(({ call }) => call.kind === 'request') as (Attempt & { call: Request })[];
    const recordAttempts = () => {
      for (const { call, access } of attempts) {
        if (access === 'everything' || access === 'unknown') recordAttempt(call.value, !!call.awaits, failing);
      }
    };
    if (attempts.length > 1) recordAttempts();
    for (const attempt of attempts) this.saw(judgeRequest(attempt.call, attempt, failing) ?? 'success');
    recordAttempts();
    for (const { call, result, access, caller } of attempts.filter(({ error }) => !error)) {
      recordSuccess(call.value);
      if (!call.starts) this.comparison.match(call.value, result);
      this.saw(call.starts ? 'start' : `used ${call.through}`);
      if (caller && call.place.closed) this.saw(`${caller.phase} gets ${access}`);
      else if (call.place.closed) this.saw(call.keepsOpen ? 'kept open' : 'resolve races dispose');
      else if (attempts.length > 1) this.saw('concurrent success');
    }
  }

  /** Each failure of a hook or a disposer is in the `AggregateError` of the call that ran it. */
  #judgeDisposal({ call: { text, place }, caller, error, access, beganAt, endedAt }: Attempt): void {
    // A disposer's own call cannot wait for the end, which waits for that disposer.
    if (!caller) this.rules.checkGone(place, endedAt!);
    assert(!error || error instanceof AggregateError, `${text} should reject with an AggregateError, not ${error}`);
    const failures = this.recorder.lives.flatMap((life) => life.failures.map((failure) => ({ life, ...failure })));
    const reported = causesOf(error);
    for (const each of reported) this.#reported.add(each);
    assert(!error || failures.some((each) => reported.includes(each.error)), `${text} rejected for no reason`);
    if (access !== 'everything' || this.#attempts.filter(({ call }) => call.kind === 'disposal').length > 1) return;
    // A resolve that fails during this call disposes its `owned` values itself, and their parent's disposal tells.
    const isLeftover = (life: Life) => life.createdAt > this.#stepBeganAt && !this.comparison.owners.has(life);
    for (const failure of failures.filter(({ life, at }) => at > beganAt && !isLeftover(life))) {
      assert(reported.includes(failure.error), `${text} lost "${failure.error}"`);
      this.saw(failure.error.message.endsWith('stop') ? 'stopping hook throws' : 'disposer throws');
    }
  }
}

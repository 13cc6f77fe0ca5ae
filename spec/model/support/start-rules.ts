// The model, part 5: when `onStarted` hooks run, and what a start may still begin once it is over.
import assert from 'node:assert/strict';
import type { Disposal, Outcome, Request } from './calls.js';
import type { DisposalRules } from './disposal-rules.js';
import type { Place } from './lookup.js';
import { extrasOf, formOf } from './program.js';
import type { Life, Recorder } from './things.js';

type Attempt = Outcome & { call: Request | Disposal };

const isStart = ({ call }: Attempt) => call.kind === 'request' && !!call.starts;
const firstStartEndedAt = ({ starts }: Life) => starts[0]?.endedAt ?? Infinity;
const lifetimeOf = ({ entry }: Life) => ('lifetime' in entry ? entry.lifetime : undefined);

export class StartRules {
  /** When each scope's first successful `start()` ended. */
  readonly #startedAt = new Map<Place, number>();

  constructor(
    private readonly recorder: Recorder,
    private readonly owners: Map<Life, Place>,
    private readonly disposal: DisposalRules,
    private readonly saw: (feature: string) => void,
  ) {}

  checkStep(attempts: Attempt[], stepBeganAt: number): void {
    const { lives } = this.recorder;
    const starts = attempts.filter(isStart);
    const isStarting = (at: number) =>
      starts.some(({ call, beganAt, endedAt }) => beganAt < at && at < Math.min(endedAt!, call.place.closedAt));
    for (const { label, starts: runs } of lives) {
      for (const { beganAt } of runs) {
        assert(beganAt < stepBeganAt || isStarting(beganAt), `${label} was started, but no start() was under way`);
      }
    }
    // Other calls, hooks and disposers may build what they like. An async factory makes its object only at its end.
    const isAlone = attempts.every((each) => isStart(each) || each.call.kind === 'disposal');
    if (starts.length > 0 && isAlone) {
      for (const { label, entry, createdAt } of lives.filter(({ createdAt }) => createdAt > stepBeganAt)) {
        assert(formOf(entry).startsWith('async') || isStarting(createdAt), `${label} was built after start() was over`);
      }
    }
    for (const { call, error, beganAt, endedAt } of starts) {
      const { closedAt } = call.place;
      const isInterrupted = ({ starts }: Life) =>
        starts.some((run) => run.beganAt < closedAt && closedAt < run.endedAt!);
      if (!error && !this.#startedAt.has(call.place)) this.#startedAt.set(call.place, endedAt!);
      if (!error && call.place.parent) this.saw('child starts');
      if (closedAt < beganAt || closedAt > endedAt!) continue;
      if (error) this.saw('dispose ends a start');
      if (starts.length > 1 || !lives.some(isInterrupted)) continue;
      this.saw('dispose meets a start hook');
      assert(error, `${call.text} should fail, since its scope was disposed while a hook ran`);
    }
  }

  checkEnd(): void {
    const hooked = this.recorder.lives.filter(({ entry }) => extrasOf(entry).onStarted);
    const singletons = this.recorder.lives.filter((life) => lifetimeOf(life) === 'singleton');
    const rootStartedAt = [...this.#startedAt].find(([place]) => !place.parent)?.[1];
    for (const life of hooked) {
      const { label, entry, starts } = life;
      const isSingleton = singletons.includes(life);
      const startedAt = isSingleton ? rootStartedAt : this.#startedAt.get(this.owners.get(life)!);
      if (startedAt && life.ready)
        assert(firstStartEndedAt(life) < startedAt, `start() ended before ${label} was started`);
      if (!starts.length) continue;
      this.saw(extrasOf(entry).onStarted === 'works' ? 'started' : 'start hook throws');
      assert(starts.length === 1 || extrasOf(entry).onStarted === 'throws', `${label} was started twice`);
      const [{ beganAt }, { endedAt }] = [starts[0]!, starts.at(-1)!];
      for (const used of [life, ...this.disposal.dependenciesOf(life)]) {
        const endBeganAt = used.stopBeganAt ?? used.disposalBeganAt ?? Infinity;
        assert(endedAt! < endBeganAt, `${used.label} ended while ${label} was starting`);
        // A child's start leaves the container's services to the container's.
        if (used === life || !hooked.includes(used) || lifetimeOf(used) !== lifetimeOf(life)) continue;
        this.saw('dependency started first');
        assert(firstStartEndedAt(used) < beganAt, `${used.label} should start before ${label}, which depends on it`);
      }
      for (const other of isSingleton ? singletons.filter((each) => each !== life) : []) {
        assert(other.createdAt < beganAt, `${label} was started before ${other.label} was built`);
        const overlaps = other.starts.some((run) => run.beganAt < beganAt && beganAt < run.endedAt!);
        assert(!overlaps, `${label} and ${other.label} were starting at once`);
      }
    }
  }
}

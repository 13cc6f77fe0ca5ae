// Runs one program in one way, on the container and on the model, and throws where they differ.
import assert from 'node:assert/strict';
import { setImmediate as idle } from 'node:timers/promises';
import type { BuildError, ContainerBuilder, Owned, Scope } from 'tenon-di';
import { keepingOpen, resolving, starting, using } from './calls.js';
import type { Disposal, Request } from './calls.js';
import { members, Place } from './lookup.js';
import { chainOf, helpersOf, keys, rootToDispose, scopeValues, services } from './program.js';
import type { Begin, Call, Declared, Draft, Entry, Need, Program, ScopeValue, Step } from './program.js';
import { Referee } from './referee.js';
import { showDeclared, showEntry } from './show.js';
import { mistakes } from './soundness.js';
import { dependencyOf, tokenOf } from './subject.js';
import { tame } from './taming.js';
import { tenon } from './tenon.js';

/**
 * What comes before the program's steps: nothing, the building of the singletons, or that and earlier requests for
 * everything. Those requests leave nothing behind but a warm engine.
 */
export type Prelude = 'cold' | 'started' | 'warm';

/** What the runs of one program share, since it is slow to work out: each scope's entries and mistakes, by its path. */
export type Wirings = Map<string, { entries: Entry[]; declared: Declared[]; due: string[]; hidesLoop: boolean }>;

interface Opened {
  place: Place;
  scope: Scope;
}

const pick = <T>(items: T[], at: number) => items.at(at % items.length);
const everyValue = scopeValues.map((service) => ({ service, key: 'a' as const }));
const declarationOf = (service: string, place: Place) =>
  place.visible
    .map(({ entry }) => entry)
    .findLast((entry): entry is ScopeValue => entry.kind === 'scopeValue' && entry.service === service);

function disposing({ place, scope }: Opened): Disposal {
  return { kind: 'disposal', text: `${place.name}.dispose()`, place, act: () => scope.dispose() };
}

export class Run {
  readonly transcript: string[] = [];
  readonly #referee: Referee;
  readonly #scopes: Opened[] = [];
  #begun = 0;
  #declared: Declared[] = [];

  constructor(
    private readonly buildOptions: object,
    private readonly wirings: Wirings,
    private readonly saw: (feature: string) => void,
  ) {
    this.#referee = new Referee(saw);
  }

  get trace(): string[] {
    return this.#referee.recorder.trace;
  }

  async play({ scopes = [], drafts, steps, unusedScoped = 0 }: Program, prelude: Prelude): Promise<void> {
    this.#declared = scopes;
    if (unusedScoped) this.transcript.push(`  ${unusedScoped} other scoped services`);
    const root = this.#open(new Place('s0'), drafts, (configure) => {
      const builder = new tenon.ContainerBuilder();
      const unused = Array.from({ length: unusedScoped }, () => class {});
      for (const each of unused) builder.register(each).scoped();
      configure(builder);
      const container = builder.build({ ...this.buildOptions, warnings: 'ignore' });
      // A service gets its slot when it is first resolved.
      for (const each of unused) container.beginScope().resolve(each);
      return container;
    });
    if (!root) return;
    const hasEverySingleton = prelude !== 'cold' && (await this.#buildSingletons(root));
    // Earlier requests would try again to build a singleton that failed, and so leave objects behind.
    if (prelude === 'warm' && hasEverySingleton) await this.#warmUp(root);
    for (const step of steps) {
      const isLast = root.place.closed;
      await this.#step(step);
      if (isLast) break;
    }
    await this.#together([disposing(root)]);
    this.#referee.checkEnd();
  }

  /** Says whether it built them all. */
  async #buildSingletons({ place, scope }: Opened): Promise<boolean> {
    let succeeded = await this.#together(this.#prepare({ kind: 'start' }));
    for (const service of services) {
      for (const key of keys) {
        const isPerKey = ({ id, lifetime }) => lifetime === 'singleton' && id.includes(':');
        if (!members(service, key, place).some(isPerKey)) continue;
        const need: Need = { kind: 'all', of: { kind: 'service', service, key } };
        if (!(await this.#together([resolving(place, scope, 'resolveAsync', need)]))) succeeded = false;
      }
    }
    return succeeded;
  }

  /** Neither the model nor the trace hears of these requests. */
  async #warmUp({ place, scope: container }: Opened): Promise<void> {
    const { recorder, subject } = this.#referee;
    const [lives, events] = [recorder.lives.length, recorder.trace.length];
    const needs = services
      .flatMap((service) => [undefined, ...keys].map((key): Need => ({ kind: 'service', service, key })))
      .filter((need) => container.isRegistered(dependencyOf(need)))
      .flatMap((need): Need[] => [need, { kind: 'all', of: need }]);
    // The third request is the first to take a shortcut.
    for (let request = 0; request < 3; request++) {
      const outer = container.beginScope('request');
      for (const { service, key } of everyValue) {
        if (declarationOf(service, place)) outer.provide(tokenOf(service), subject.valueToProvide(service, { key }));
      }
      const scope = outer.beginScope('job');
      for (const need of needs) await scope.resolveAsync(dependencyOf(need)).catch(() => {});
      await outer.dispose().catch(() => {});
    }
    await idle();
    recorder.endStep();
    for (const { label, disposable, disposals } of recorder.lives.splice(lives)) {
      assert(disposals === Number(disposable), `${label} was disposed ${disposals} times by an earlier request`);
    }
    recorder.trace.length = events;
    this.saw('warm');
  }

  async #step(step: Step): Promise<void> {
    switch (step.kind) {
      case 'begin':
        return void this.#begin(step, pick(this.#scopes, step.scope)!);
      case 'toggleFailure':
        return this.#toggleFailure(step.entry);
      case 'asDeclared':
        return this.#runAsDeclared();
      case 'repeat':
        for (let time = 0; time < step.times; time++) await this.#together(this.#prepare(step.call));
        return;
      case 'together': {
        const calls = step.calls.flatMap(({ call }) => this.#prepare(call));
        const delays = step.calls.map(({ delay }) => delay);
        return void (await this.#together(calls, delays));
      }
      case 'requests': {
        const parent = pick(this.#scopes, step.scope)!;
        const earlier = this.#scopes.length;
        const opened = step.delays.flatMap(() => this.#begin({ tag: 'request', provides: everyValue }, parent) ?? []);
        const asking = step.fromChild ? opened.map((each) => this.#begin({ tag: 'job', provides: [] }, each)!) : opened;
        const requests = asking.flatMap(({ place, scope }) =>
          step.needs.map((need) => resolving(place, scope, 'resolveAsync', need)),
        );
        await this.#together(
          requests,
          step.delays.flatMap((delay) => step.needs.map(() => delay)),
        );
        await this.#together(opened.map(disposing), step.delays);
        this.#scopes.length = earlier;
      }
    }
  }

  async #runAsDeclared(): Promise<void> {
    const root = this.#scopes[0]!;
    const { declared } = root.place;
    const { handles } = this.#referee.comparison;
    const ask = async (request: Request) => {
      if (await this.#together([{ ...request, isDeclared: true }])) this.saw(`as declared, through ${request.through}`);
    };
    for (const { tag, resolves } of declared) {
      const { place, scope } = chainOf(tag, declared).reduceRight(
        (parent, { tag, provides }) =>
          this.#begin({ tag, provides: everyValue.filter(({ service }) => provides.includes(service)) }, parent)!,
        root,
      );
      const first = handles.length;
      for (const need of resolves) await ask(resolving(place, scope, 'resolveAsync', need));
      // Using a handle may give more of them, without end. Nothing vouches for what a `Scope` is asked for.
      for (let at = first; at < Math.min(handles.length, first + 8); at++) {
        const handle = handles[at]!;
        if (handle.model.kind !== 'owned' && handle.model.kind !== 'scope') await ask(using(handle, 'a', resolves[0]!));
      }
    }
  }

  #toggleFailure(at: number): void {
    const { failing } = this.#referee.recorder;
    const entries = this.#scopes.flatMap(({ place }) => place.entries).flatMap((entry) => [entry, ...helpersOf(entry)]);
    const entry = pick(entries, at);
    if (!entry) return;
    if (!failing.delete(entry)) failing.add(entry);
    this.transcript.push(`${entry.name} ${failing.has(entry) ? 'fails' : 'works'} from now on`);
  }

  #begin({ tag, drafts, provides }: Omit<Begin, 'kind' | 'scope'>, parent: Opened): Opened | undefined {
    const place = new Place(`s${++this.#begun}`, parent.place, tag);
    if (place.closed) return undefined;
    this.transcript.push(`${place.name} = ${parent.place.name}.beginScope(${tag ?? ''})`);
    const opened = this.#open(place, drafts, (configure) => parent.scope.beginScope(tag, drafts && configure));
    for (const { service, key } of opened ? provides : []) {
      const declaration = declarationOf(service, place);
      if (!declaration) continue;
      this.transcript.push(`${place.name}.provide(${service}, ${key})`);
      place.provided.set(service, { key });
      const value = this.#referee.subject.valueToProvide(service, place.provided.get(service)!);
      this.#referee.rules.provided.set(value, declaration.hasReleaseHook ? place : undefined);
      opened!.scope.provide(tokenOf(service), value);
    }
    return opened;
  }

  #wire(place: Place, drafts?: Draft[]) {
    if (!drafts) return { due: [], hidesLoop: false };
    const path = place.lineage.map(({ name }) => name).join();
    const known = this.wirings.get(path);
    if (known) {
      place.entries.push(...known.entries);
      place.declared.push(...known.declared);
    } else {
      tame(drafts, place, place.parent ? [] : this.#declared);
      const due = mistakes(place, false);
      const hidesLoop = due.length === 0 && mistakes(place, true).includes('circular-dependency');
      this.wirings.set(path, { entries: place.entries, declared: place.declared, due, hidesLoop });
    }
    return this.wirings.get(path)!;
  }

  /** Builds the container or a child scope, which must be refused exactly if the model finds mistakes. */
  #open(place: Place, drafts: Draft[] | undefined, build: (configure: (builder: ContainerBuilder) => void) => Scope) {
    const { due, hidesLoop } = this.#wire(place, drafts);
    // The interpreter would never come out of a loop that hides in a locator.
    if (hidesLoop) return undefined;
    this.transcript.push(
      ...[...place.entries.map(showEntry), ...place.declared.map(showDeclared)].map((line) => `  ${line}`),
    );
    const { recorder, subject } = this.#referee;
    const constructed = recorder.lives.length;
    let scope: Scope | undefined;
    let refusal: BuildError | undefined;
    try {
      scope = build((builder) => {
        for (const entry of place.entries) subject.register(builder, entry);
        for (const declared of place.declared) subject.declare(builder, declared);
      });
    } catch (error) {
      if (!(error instanceof tenon.BuildError)) throw error;
      refusal = error;
    }
    const codes = [...new Set(refusal?.problems.map(({ code }) => code))].sort();
    // Where one dependency of a scope's service leads to several mistakes, the build names only the nearest.
    const isEnough = place.declared.length > 0 && codes.length > 0 && codes.every((code) => due.includes(code));
    assert.deepEqual(
      isEnough ? due : codes,
      due,
      `the build should find [${due}], not [${codes}]\n${refusal?.message ?? ''}`,
    );
    assert.equal(recorder.lives.length, constructed, 'the build constructed something');
    for (const code of codes) this.saw(`${place.parent ? 'beginScope' : 'build'} refuses ${code}`);
    if (!scope) return undefined;
    this.saw(place.parent?.parent ? 'nested scope' : place.parent ? 'child scope' : 'sound graph');
    if (place.entries.length > place.visible.filter(({ home }) => home === place).length) this.saw('dropped by onlyIf');
    this.#scopes.push({ place, scope });
    return { place, scope };
  }

  #prepare(call: Call): (Request | Disposal)[] {
    if (call.kind === 'use') return this.#prepareUse(call);
    if (call.kind === 'start') {
      const { place, scope } = pick(this.#scopes, call.scope ?? 0)!;
      return [starting(place, scope)];
    }
    if (call.kind === 'dispose') {
      return [disposing((call.scope < rootToDispose && pick(this.#scopes.slice(1), call.scope)) || this.#scopes[0]!)];
    }
    // Most calls go to open scopes, where more can go wrong.
    const open = this.#scopes.filter(({ place }) => !place.closed);
    const { place, scope } = pick([...open, ...open, ...this.#scopes], call.scope)!;
    return [
      call.kind === 'keepOpen' ? keepingOpen(place, scope, call.need) : resolving(place, scope, call.kind, call.need),
    ];
  }

  #prepareUse({ handle: at, key, need }: Call & { kind: 'use' }): (Request | Disposal)[] {
    const handle = pick(this.#referee.comparison.handles, at);
    if (handle?.model.kind !== 'owned') return handle ? [using(handle, key, need)] : [];
    const { place } = handle.model;
    const act = () => {
      this.#referee.rules.givenBack.add(handle.real);
      return (handle.real as Owned<unknown>).dispose();
    };
    return [{ kind: 'disposal', text: `dispose an ${place.name}`, place, act }];
  }

  async #together(calls: (Request | Disposal)[], delays: number[] = []): Promise<boolean> {
    if (calls.length === 0) return true;
    this.transcript.push(calls.map(({ text }, at) => (delays[at] ? `after ${delays[at]}: ${text}` : text)).join(' | '));
    return this.#referee.play(calls, delays);
  }
}

// Holds real objects against the model's, and so learns which scope owns each.
import assert from 'node:assert/strict';
import type { Owned, Scope } from 'tenon-di';
import { handedOn, receiverOf } from './interpreter.js';
import type { Expected, Handle, Made } from './interpreter.js';
import type { Place } from './lookup.js';
import { extrasOf, formOf } from './program.js';
import { Mark } from './subject.js';
import type { Subject } from './subject.js';
import { tenon } from './tenon.js';
import type { Life, Recorder, Thing } from './things.js';

export interface KnownHandle {
  model: Handle;
  real: unknown;
}

export class Comparison {
  /** The `lazy`, `factory`, `index`, `owned` and `Scope` objects met so far. */
  readonly handles: KnownHandle[] = [];
  /** The model does not know where a failed resolve left its objects, so these are not here. */
  readonly owners = new Map<Life, Place>();
  readonly #handlesOf = new Map<Life, KnownHandle[]>();
  readonly #realOf = new Map<object, unknown>();
  readonly #lifeOf = new Map<Made, Life>();
  readonly #collections = new Set<unknown>();

  constructor(
    private readonly subject: Subject,
    private readonly recorder: Recorder,
    private readonly saw: (feature: string) => void,
  ) {}

  /** The handles that an object was given, as far as they are known. */
  handlesOf(life: Life): KnownHandle[] {
    return this.#handlesOf.get(life) ?? [];
  }

  /** Ties two objects together for good. Says whether they are new. */
  #pair(model: object, real: unknown, what: string): boolean {
    const isNew = !this.#realOf.has(model);
    assert(isNew || this.#realOf.get(model) === real, `${what} should be the same object as before`);
    this.#realOf.set(model, real);
    return isNew;
  }

  /** `holder` is the object that was given the value, and `host` the one that the holder is a mixin of. */
  match(expected: Expected, real: unknown, holder?: Life, host?: Life): void {
    const model = handedOn(expected);
    if (model !== expected) this.saw(expected.kind === 'selected' ? 'selector' : 'forward');
    if (model.kind !== 'made') this.saw(model.kind);
    switch (model.kind) {
      case 'made':
        return this.#matchMade(model, real as Thing, host);
      case 'given':
        this.saw(model.by);
        return assert(real === (this.subject.given.get(model.value) ?? model.value), 'should be the given value');
      case 'host':
        return assert(real === host!.target, 'a mixin should get its real host');
      case 'list':
      case 'fields':
        if (!this.#pair(model, real, 'a collection')) return;
        assert(!this.#collections.has(real), 'a collection should be an object of its own');
        assert.equal(Array.isArray(real), model.kind === 'list', `should be a ${model.kind}`);
        this.#collections.add(real);
        return this.#matchEach(model.items, Object.values(real as object), 'a collection', holder);
      case 'meta': {
        const { value, attribute } = real as { value: unknown; attribute(mark: unknown): unknown };
        assert.equal(attribute.call(real, Mark), model.mark, `meta should give the mark of ${model.mark}`);
        return this.match(model.value, value, holder);
      }
      case 'error':
        return assert.fail(`should have failed with ${model.code}`);
      default:
        return this.#matchHandle(model, real, holder);
    }
  }

  #matchHandle(model: Handle, real: unknown, holder?: Life): void {
    if (!this.#pair(model, real, model.kind)) return;
    // Async code gets a stand-in for its scope, so identity says nothing. Later steps resolve from it instead.
    if (model.kind === 'scope') assert.equal((real as Scope).tag, model.place.tag, `should be ${model.place.name}`);
    this.handles.push({ model, real });
    if (holder) this.#handlesOf.set(holder, [...this.handlesOf(holder), { model, real }]);
    if (model.kind === 'owned') this.match(model.value, (real as Owned<unknown>).value);
  }

  #matchEach(models: Expected[], reals: unknown[], what: string, holder?: Life, host?: Life): void {
    assert.equal(reals.length, models.length, `${what} should hold ${models.length} values, not ${reals.length}`);
    models.forEach((model, at) => this.match(model, reals[at], holder, host));
  }

  /** `real` is what consumers get, which may be a wrapper or a composition. */
  #matchMade(model: Made, real: Thing, host?: Life): void {
    const { id, entry, lifetime, tags } = model.provider;
    if (!this.#pair(model, real, id)) return this.saw(`shared ${tags ? 'tagged' : lifetime}`);
    if (formOf(entry) === 'forward') {
      this.saw('wrapped forward');
      return this.match(model.given.args[0]!, real.unwrap()[0]);
    }
    const [main, extra] = this.recorder.composed.get(real) ?? [real];
    this.#matchLife(model, main?.life, host);
    if (extra) this.owners.set(extra.life, model.owner);
    else this.#matchWrapper(model, real);
  }

  #matchLife(model: Made, life: Life, host?: Life): void {
    const { id, entry, lifetime, tags, home } = model.provider;
    if (this.#lifeOf.has(model)) return assert(this.#lifeOf.get(model) === life, `${id} should be the same as before`);
    assert(life?.entry === entry, `expected ${id}, not ${life?.label}`);
    assert(life.ready, `${id} was handed out before its hook had finished`);
    assert(!this.owners.has(life), `${id} should be an object of its own`);
    this.#lifeOf.set(model, life);
    this.owners.set(life, model.owner);

    this.saw(entry.kind === 'component' ? entry.form : `${formOf(entry)} ${entry.kind}`);
    const earlier = this.recorder.lives.filter((each) => each.entry === entry && each.createdAt < life.createdAt);
    if (earlier.length > 0) this.saw(earlier.some(({ target }) => target === life.target) ? 'reused' : 'built again');
    if (id.includes(':') && entry.kind !== 'composite') this.saw('anyKey');
    if (home.parent) this.saw(`configured ${lifetime}`);
    if (tags && tags.length > 1) this.saw('several tags');
    if (entry.kind === 'component' && entry.onlyIf) this.saw('onlyIf');
    if (entry.kind === 'composite' && model.provider.key) this.saw('keyed composite');
    if (extrasOf(entry).hook) this.saw(`${extrasOf(entry).hook} hook`);
    this.saw(`${model.given.args.length} arguments`);

    for (const role of ['args', 'properties', 'hookArgs'] as const) {
      if (model.given[role].length > 0) this.saw(role);
      this.#matchEach(model.given[role], life[role], `the ${role} of ${id}`, life, host);
    }
  }

  #matchWrapper({ provider: { id, entry }, given }: Made, real: Thing): void {
    const { life } = real;
    const { mixins, classInterception } = extrasOf(entry);
    mixins.forEach((mixin, at) => {
      const part = tenon.mixinOf(real, this.subject.sourceOf(mixin)) as Thing;
      this.saw(mixin.kind === 'helper' ? 'own mixin' : 'registered mixin');
      this.match(given.mixins[at]!, part, life, life);
      if (mixin.kind === 'helper') part.life.dependencies.push({ life, within: [] });
    });

    // An interceptor may be `optional`, or come from `all`.
    const due = given.interceptors
      .flatMap((each) => (each.kind === 'list' ? each.items : [each]))
      .filter((each) => each.kind !== 'given' || each.value);
    for (const called of classInterception ? [real, life.target] : [real]) {
      const interceptors = called.work([]);
      assert.equal(interceptors.length, due.length, `${id} should have ${due.length} interceptors`);
      due.map(receiverOf).forEach((model, at) => {
        this.saw(classInterception ? 'class interception' : 'interceptor');
        if (model.kind === 'made') this.#matchLife(model, interceptors[at]!.life);
        else this.match(model, interceptors[at]);
      });
    }
  }
}

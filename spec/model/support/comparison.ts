// Holds real objects against the model's: their identities, and then their disposal.
import assert from 'node:assert/strict';
import type { Owned, Scope } from 'tenon-di';
import { handedOn } from './interpreter.js';
import type { Expected, Handle, Made } from './interpreter.js';
import type { Place } from './lookup.js';
import type { Life, Subject, Thing } from './subject.js';

export class Comparison {
  /** The `lazy`, `factory`, `index`, `owned` and `Scope` objects met so far. */
  readonly handles: { model: Handle; real: unknown }[] = [];
  readonly #realOf = new Map<object, unknown>();
  readonly #paired = new Set<unknown>();
  readonly #owners = new Map<Life, Place>();

  constructor(
    private readonly subject: Subject,
    private readonly saw: (feature: string) => void,
  ) {}

  /** Ties two objects together for good. Says whether they are new. */
  #pair(model: object, real: unknown, what: string): boolean {
    if (this.#realOf.has(model)) {
      assert(this.#realOf.get(model) === real, `${what} should be the same object as before`);
      return false;
    }
    assert(!this.#paired.has(real), `${what} should be an object of its own`);
    this.#realOf.set(model, real);
    this.#paired.add(real);
    return true;
  }

  match(expected: Expected, real: unknown): void {
    const model = handedOn(expected);
    if (model !== expected) this.saw(expected.kind === 'selected' ? 'selector' : 'forward');
    switch (model.kind) {
      case 'made':
        return this.#matchMade(model, real as Thing);
      case 'given':
        this.saw(!model.value ? 'absent optional' : 'key' in (model.value as object) ? 'scope value' : 'instance');
        return assert(real === (this.subject.instances.get(model.value) ?? model.value), 'should be the given value');
      case 'scope':
        // Async code gets a stand-in for its scope, so identity says nothing. Later steps resolve from it instead.
        assert.equal((real as Scope).tag, model.place.tag, `should be the scope ${model.place.name}`);
        return void this.handles.push({ model, real });
      case 'list':
        if (model.items.length > 1) this.saw('all');
        if (this.#pair(model, real, 'an array')) this.#matchEach(model.items, real as unknown[], 'an array');
        return;
      case 'error':
        return assert.fail(`should have failed with ${model.code}`);
      default:
        if (this.handles.some((handle) => handle.model === model)) return;
        this.handles.push({ model, real });
        if (model.kind === 'owned') this.match(model.value, (real as Owned<unknown>).value);
    }
  }

  #matchEach(models: Expected[], reals: unknown[], what: string): void {
    assert.equal(reals.length, models.length, `${what} should hold ${models.length} values, not ${reals.length}`);
    models.forEach((model, at) => this.match(model, reals[at]));
  }

  #matchMade(model: Made, real: Thing): void {
    const { id, entry, lifetime, tag, home } = model.provider;
    assert(real?.life?.entry === entry, `expected ${id}, not ${real?.life?.entry.name}`);
    assert(real.life.ready, `${id} was handed out before its hook had finished`);
    if (!this.#pair(model, real, id)) return this.saw(`shared ${tag ? 'tagged' : lifetime}`);
    this.saw(entry.kind === 'component' ? entry.form : 'decorator');
    if (this.subject.lives.find((life) => life.entry === entry) !== real.life) this.saw('built again');
    if (id.includes(':')) this.saw('anyKey');
    if (home.parent) this.saw(`configured ${lifetime}`);
    if (model.args.length > 4) this.saw('many dependencies');
    this.#owners.set(real.life, model.owner);
    this.#matchEach(model.args, real.life.args, id);
  }

  /** When a scope's `dispose` has settled, all that it and its descendants own is gone. */
  checkGone(place: Place, at: number): void {
    for (const [life, owner] of this.#owners) {
      if (!life.disposable || !owner.lineage.includes(place)) continue;
      assert(life.disposalEndedAt! < at, `${life.entry.name} outlived the disposal of ${place.name}`);
    }
  }

  /** An object is disposed once if its owner is, and else never. */
  checkOwners(): void {
    assert.deepEqual(this.subject.wronglyDisposed, [], "the caller's own objects were disposed");
    for (const [life, owner] of this.#owners) checkCount(life, owner.closed);
  }

  /** An `owned` value ends as a whole, so once a `lazy` has added to it, it is newer than its holder. */
  #grewAfter(dependency: Life, holder: Life): boolean {
    const shared = this.#owners.get(holder)?.lineage ?? [];
    const apart = this.#owners.get(dependency)?.lineage.filter((place) => !shared.includes(place)) ?? [];
    // The model does not know where a failed resolve left its objects.
    const mayBeApart = (life: Life) =>
      (this.#owners.get(life)?.lineage ?? apart).some((place) => apart.includes(place));
    return this.subject.lives.some((life) => life.createdAt > holder.createdAt && mayBeApart(life));
  }

  /** After the root's disposal. This also covers what failed resolves left behind, which the model never saw. */
  checkEnd(): void {
    const disposed = this.subject.lives.filter((life) => life.disposable);
    for (const life of this.subject.lives) checkCount(life, true);
    for (const life of disposed) {
      for (const dependency of dependenciesOf(life)) {
        if (!dependency.disposable || this.#grewAfter(dependency, life)) continue;
        this.saw('dependent disposed first');
        checkOrder(life, dependency, 'which it depends on');
      }
    }

    const owned = [...this.#owners].filter(([life]) => life.disposable);
    for (const [first, firstOwner] of owned) {
      for (const [second, secondOwner] of owned) {
        if (firstOwner === secondOwner) {
          const isLater = first.createdAt > (second.completedAt ?? second.createdAt);
          if (isLater) checkOrder(first, second, 'which was created earlier');
        } else if (isChildScopeOf(firstOwner, secondOwner)) {
          checkOrder(first, second, 'which belongs to an outer scope');
        }
      }
    }
  }
}

/** The scope of an `owned` value is no such child: it takes its turn among its parent's objects. */
function isChildScopeOf(inner: Place, outer: Place): boolean {
  const child = inner.lineage.find(({ parent }) => parent === outer);
  return !!child && !child.name.startsWith('owned in');
}

/** What an object was given, directly or through others. */
function dependenciesOf(life: Life, found = new Set<Life>()): Set<Life> {
  for (const arg of life.args.flatMap(contentOf)) {
    const dependency = (arg as Partial<Thing> | undefined)?.life;
    if (dependency && !found.has(dependency)) dependenciesOf(dependency, found.add(dependency));
  }
  return found;
}

const givenBack = new WeakSet<object>();

/** Disposes an `owned` as its holder may, after which the holder no longer depends on it. */
export function giveBack(owned: Owned<unknown>): Promise<void> {
  givenBack.add(owned);
  return owned.dispose();
}

/** An `owned` has its value in a field. A `lazy` has a getter, which must not run. */
function contentOf(arg: unknown): unknown[] {
  if (Array.isArray(arg)) return arg.flatMap(contentOf);
  if (givenBack.has(arg as object)) return [];
  const value = arg && Object.getOwnPropertyDescriptor(arg, 'value')?.value;
  return value ? contentOf(value) : [arg];
}

function checkCount({ entry, disposals, disposable }: Life, ownerIsDisposed: boolean): void {
  const due = disposable && ownerIsDisposed ? 1 : 0;
  assert(disposals === due, `${entry.name} was disposed ${disposals} times, not ${due}`);
}

function checkOrder(first: Life, second: Life, why: string): void {
  if (first.disposalEndedAt! < second.disposalBeganAt!) return;
  assert.fail(`${first.entry.name} should be disposed before ${second.entry.name}, ${why}`);
}

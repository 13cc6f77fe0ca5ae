// The model, part 4: how often each object is stopped and disposed, and in which order.
import assert from 'node:assert/strict';
import type { Place } from './lookup.js';
import { extrasOf } from './program.js';
import type { Life, Recorder } from './things.js';

export class DisposalRules {
  /** The `owned` values that were disposed by hand. Their holders no longer depend on them. */
  readonly givenBack = new Set<unknown>();

  /** Each provided value, replaced ones too, with the scope that must release it, if any. */
  readonly provided = new Map<unknown, Place | undefined>();

  constructor(
    private readonly recorder: Recorder,
    private readonly owners: Map<Life, Place>,
    private readonly saw: (feature: string) => void,
  ) {}

  /** When a scope's `dispose` has settled, all that it and its descendants own is gone. */
  checkGone(place: Place, at: number): void {
    for (const [life, owner] of this.owners) {
      if (!life.disposable || !owner.lineage.includes(place)) continue;
      assert(life.disposalEndedAt! < at, `${life.label} outlived the disposal of ${place.name}`);
    }
  }

  /** An object is disposed once if its owner is, and else never. */
  checkOwners(): void {
    assert.deepEqual(this.recorder.wronglyDisposed, [], "the caller's own objects were disposed");
    for (const [life, owner] of this.owners) checkCount(life, owner.closed);
    for (const [value, place] of this.provided) {
      const releases = this.recorder.released.filter((each) => each === value).length;
      assert(releases === (place?.closed ? 1 : 0), `${this.recorder.describe(value)} was released ${releases} times`);
      if (releases) this.saw('provided value released');
    }
  }

  /** After the root's disposal. This also covers what failed resolves left behind, which the model never saw. */
  checkEnd(): void {
    for (const life of this.recorder.lives) checkCount(life, true);
    for (const life of this.recorder.lives.filter(({ disposable }) => disposable)) {
      for (const dependency of this.dependenciesOf(life)) {
        if (!dependency.disposable || this.#grewAfter(dependency, life)) continue;
        this.saw('dependent disposed first');
        checkOrder(life, dependency, 'which it depends on');
      }
    }
    for (const [first, firstOwner] of this.owners) {
      for (const [second, secondOwner] of this.owners) {
        if (extrasOf(first.entry).onStopping) this.#checkStopping(first, firstOwner, second, secondOwner);
        if (!first.disposable || !second.disposable) continue;
        if (firstOwner === secondOwner) {
          if (isNewer(first, second)) checkOrder(first, second, 'which was created earlier');
        } else if (firstOwner.isInChildScopeOf(secondOwner)) {
          checkOrder(first, second, 'which belongs to an outer scope');
        }
      }
    }
  }

  /** A scope's hooks run newest first, before anything in it or beneath it is stopped or disposed. */
  #checkStopping(life: Life, owner: Place, other: Life, othersOwner: Place): void {
    if (life.settledAt! > owner.closedAt || owner.closedAt !== othersOwner.closedAt) return;
    this.saw('stopped');
    const isAskedMeanwhile = ({ disposedAt }: Place) => disposedAt > owner.closedAt && disposedAt < life.stopEndedAt!;
    if (owner.lineage.some(isAskedMeanwhile)) this.saw('two disposals meet a stopping hook');
    assert(life.stops === 1, `${life.label} was not stopped`);
    // A scope beneath it that is disposed by a call of its own does not wait for these hooks.
    const between = othersOwner.lineage.filter((place) => !owner.lineage.includes(place));
    if (!othersOwner.lineage.includes(owner) || between.some(({ disposedAt }) => disposedAt < Infinity)) return;
    if (other.disposable) {
      assert(life.stopEndedAt! < other.disposalBeganAt!, `${life.label} should stop before ${other.label} is disposed`);
    }
    // An object is due to be stopped once it is activated, which may be well after it was constructed.
    const { hook, mixins } = extrasOf(other.entry);
    const isLater = hook || mixins.length > 0 ? life.createdAt > other.settledAt! : isNewer(life, other);
    const goesFirst = owner === othersOwner ? isLater : othersOwner.isInChildScopeOf(owner);
    if (goesFirst && other.stops > 0) {
      assert(life.stopEndedAt! < other.stopBeganAt!, `${life.label} should stop before ${other.label}`);
    }
  }

  /** What an object was given, directly or through others. */
  dependenciesOf(holder: Life, found = new Set<Life>()): Set<Life> {
    for (const { life, within } of holder.dependencies) {
      if (found.has(life) || within.some((each) => this.givenBack.has(each))) continue;
      this.dependenciesOf(life, found.add(life));
    }
    return found;
  }

  /** An `owned` value ends as a whole, so once a `lazy` has added to it, it is newer than its holder. */
  #grewAfter(dependency: Life, holder: Life): boolean {
    const shared = this.owners.get(holder)?.lineage ?? [];
    const apart = this.owners.get(dependency)?.lineage.filter((place) => !shared.includes(place)) ?? [];
    const mayBeApart = (life: Life) => (this.owners.get(life)?.lineage ?? apart).some((place) => apart.includes(place));
    return this.recorder.lives.some((life) => life.createdAt > holder.createdAt && mayBeApart(life));
  }
}

/** Under class interception an object, and each mixin of its own, counts as created once its interceptors are. */
function isNewer(first: Life, second: Life): boolean {
  const { entry, dependencies } = second;
  const hosts = entry.kind === 'helper' ? dependencies.map(({ life }) => life) : [second];
  if (hosts.some((host) => extrasOf(host.entry).classInterception)) return first.createdAt > second.settledAt!;
  return first.createdAt > (second.completedAt ?? second.createdAt);
}

function checkCount(life: Life, ownerIsDisposed: boolean): void {
  const { label, disposals, disposable, stops } = life;
  const due = disposable && ownerIsDisposed ? 1 : 0;
  if (disposals !== due) assert.fail(`${label} was disposed ${disposals} times, not ${due}`);
  if (stops > (ownerIsDisposed ? 1 : 0)) assert.fail(`${label} was stopped ${stops} times`);
  if (stops && disposals) assert(life.stopEndedAt! < life.disposalBeganAt!, `${label} was disposed before it stopped`);
}

function checkOrder(first: Life, second: Life, why: string): void {
  if (first.disposalEndedAt! < second.disposalBeganAt!) return;
  assert.fail(`${first.label} should be disposed before ${second.label}, ${why}`);
}

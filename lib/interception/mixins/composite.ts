import type { InstanceOwner } from '../../protocol/instance-owner.js';
import type { Place } from '../../protocol/wrapper.js';
import type { MemberTable } from '../member-table.js';
import type { Attached } from '../assignment.js';
import { describe, type Name } from '../reflection.js';
import { Wrapper } from '../wrapper.js';
import type { Layout } from './layout.js';

/** A wrapper over a host and its mixins. It has the host's prototype, so a mixin's methods show as its own properties. */
export class Composite extends Wrapper {
  /** Whether inherited members, the host's too, are enumerable. */
  listsMethods = false;
  readonly #parts: readonly object[];
  readonly #layout: Layout;

  constructor(
    parts: readonly object[],
    layout: Layout,
    table: MemberTable,
    interceptors: readonly Attached[],
    instanceOwner?: InstanceOwner,
  ) {
    super(parts[0]!, table, interceptors, instanceOwner);
    this.#parts = parts;
    this.#layout = layout;
  }

  get mixins(): Layout['mixins'] {
    return this.#layout.mixins;
  }

  override locate(name: Name): Place {
    return this.#layout.locate(this.#parts, name);
  }

  override parts(): readonly object[] {
    return this.#parts;
  }

  override ownNames(): Name[] {
    return this.#layout.names(this.#parts).filter((name) => this.ownDescriptor(this.locate(name)));
  }

  override ownDescriptor(place: Place): PropertyDescriptor | undefined {
    const { part, realName } = place;
    const own = super.ownDescriptor(place);
    const inherited = !own && (this.listsMethods || part !== this.target) && describe(part, realName);
    if (!inherited) return own;
    // An object that is not extensible cannot override what it inherits, so the member is as good as frozen.
    const configurable = Reflect.isExtensible(part);
    if (inherited.writable) inherited.writable = configurable;
    return { ...inherited, configurable, enumerable: this.listsMethods };
  }

  override defineProperty(shadow: object, name: Name, descriptor: PropertyDescriptor): boolean {
    // `Object.freeze` redefines the inherited members too, which their part would refuse. The shadow has them by then,
    // and accepts a definition that changes nothing.
    return Reflect.isExtensible(shadow) || super.ownDescriptor(this.locate(name))
      ? super.defineProperty(shadow, name, descriptor)
      : Reflect.defineProperty(shadow, name, descriptor);
  }
}

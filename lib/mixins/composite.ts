import type { InstanceOwner } from '../common/instance-owner.js';
import type { Interceptor } from '../interception/interceptor.js';
import type { Place, Router } from '../interception/members.js';
import { describe, type Name } from '../interception/reflection.js';
import { Wrapper } from '../interception/wrapper.js';
import type { Layout } from './layout.js';

/** A wrapper over a host and its mixins. It has the host's prototype, so a mixin's methods show as its own. */
export class Composite extends Wrapper {
  /** Whether inherited members, the host's too, are enumerable. */
  listsMethods = false;

  constructor(
    readonly objects: readonly object[],
    readonly layout: Layout,
    router: Router,
    interceptors: readonly Interceptor[],
    isHook?: Wrapper['isHook'],
    instanceOwner?: InstanceOwner,
  ) {
    super(objects[0]!, router, interceptors, isHook, instanceOwner);
  }

  get mixins(): Layout['mixins'] {
    return this.layout.mixins;
  }

  override locate(name: Name): Place {
    return this.layout.locate(this.objects, name);
  }

  override owners(): readonly object[] {
    return this.objects;
  }

  override ownNames(): Name[] {
    return this.layout.names(this.objects).filter((name) => this.ownDescriptor(this.locate(name)));
  }

  override ownDescriptor(place: Place): PropertyDescriptor | undefined {
    const { owner, source } = place;
    const own = super.ownDescriptor(place);
    const inherited = !own && (this.listsMethods || owner !== this.target) && describe(owner, source);
    if (!inherited) return own;
    // A closed object cannot override what it inherits, so that is as good as frozen.
    const configurable = Reflect.isExtensible(owner);
    if (inherited.writable) inherited.writable = configurable;
    return { ...inherited, configurable, enumerable: this.listsMethods };
  }

  override defineProperty(shadow: object, name: Name, descriptor: PropertyDescriptor): boolean {
    // `Object.freeze` redefines the inherited members too. The closed shadow agrees if that changes nothing.
    return Reflect.isExtensible(shadow) || super.ownDescriptor(this.locate(name))
      ? super.defineProperty(shadow, name, descriptor)
      : Reflect.defineProperty(shadow, name, descriptor);
  }
}

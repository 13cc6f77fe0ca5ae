// Turns entries into real registrations.
import type { ContainerBuilder, Dependency, Invocation, Registration } from 'tenon-di';
import { scopeValues, services } from './program.js';
import type { Component, Composite, Constructed, Declared, Decorator } from './program.js';
import type { Entry, Helper, Key, Need, Offer } from './program.js';
import { tenon, uses } from './tenon.js';
import { turns } from './things.js';
import type { Recorder, Thing } from './things.js';

const tokens = new Map([...services, ...scopeValues].map((name) => [name as string, tenon.token<unknown>(name)]));
export const tokenOf = (service: string) => tokens.get(service)!;

/** Holds the name of the registration, for `meta` to read. */
export const Mark = tenon.attribute<string>('Mark');

export function dependencyOf(need: Need): Dependency<unknown> {
  switch (need.kind) {
    case 'service':
      return need.key ? tenon.keyed(tokenOf(need.service), need.key) : tokenOf(need.service);
    case 'everyKey':
      return tenon.keyed(tokenOf(need.service), tenon.anyKey);
    case 'index':
      return tenon.index(tokenOf(need.service));
    case 'fields':
      return tenon.fields(Object.fromEntries(need.fields.map((field, at) => [`field${at}`, dependencyOf(field)])));
    case 'scope':
      return tenon.Scope;
    case 'serviceKey':
      return tenon.serviceKey();
    case 'argument':
      return tenon.optional(tenon.argument('text'));
    case 'parameter':
      return tenon.parameter('name');
    default:
      return tenon[need.kind](dependencyOf(need.of));
  }
}

function expose<T>(registration: Registration<T>, offers: Offer[]): Registration<T> {
  for (const { service, key } of offers) {
    if (key) registration.keyed(tokenOf(service), key === 'any' ? tenon.anyKey : key);
    else registration.as(tokenOf(service));
  }
  return registration;
}

const proceed = (invocation: Invocation) => invocation.proceed();
const revealTarget = (invocation: Invocation) =>
  invocation.method === 'unwrap' ? [invocation.target] : invocation.proceed();

export class Subject {
  /** The real object for each registered instance and provided value of the model. */
  readonly given = new Map<unknown, Thing>();
  readonly #keys = new Map<unknown, Key>();

  constructor(private readonly recorder: Recorder) {}

  valueToProvide(service: string, model: { key: Key }): Thing {
    const value = this.recorder.callersObject(`${service}=${model.key}`);
    this.given.set(model, value);
    this.#keys.set(value, model.key);
    return value;
  }

  register(builder: ContainerBuilder, entry: Entry): void {
    const registration = this.#registrationOf(builder, entry);
    if (uses('meta') && entry.kind !== 'decorator') registration.withAttribute(Mark, entry.name);
  }

  declare(builder: ContainerBuilder, { tag, inside, provides, resolves }: Declared): void {
    builder.registerScope(tag, { inside, provides: provides.map(tokenOf), resolves: resolves.map(dependencyOf) });
  }

  #registrationOf(builder: ContainerBuilder, entry: Entry): Registration {
    if (entry.kind === 'scopeValue') {
      const registration = builder.registerScopeValue(tokenOf(entry.service));
      return entry.hasReleaseHook ? registration.onRelease((value) => this.recorder.release(value)) : registration;
    }
    if (entry.kind === 'instance') {
      this.given.set(entry, this.recorder.callersObject(entry.name));
      return expose(builder.registerInstance(this.given.get(entry)), entry.offers);
    }
    if (entry.kind === 'selector') {
      const select = (...args: unknown[]) => this.#keys.get(args[0]) ?? entry.key;
      return builder.registerSelector(tokenOf(entry.service), entry.needs.map(dependencyOf), select);
    }
    if (entry.kind === 'component') return this.#component(builder, entry);
    return this.#layer(builder, entry as Decorator | Composite);
  }

  #layer(builder: ContainerBuilder, entry: Decorator | Composite): Registration {
    const service = tokenOf(entry.service);
    const Class = this.recorder.classOf(entry);
    const list = [entry.kind === 'decorator' ? service : tenon.all(service), ...entry.needs.map(dependencyOf)];
    const method = entry.kind === 'decorator' ? 'registerDecorator' : 'registerComposite';
    const registration =
      entry.form === 'class'
        ? builder[method](service, Class, list)
        : builder[method](service, list, (...args) => new Class(...args));
    if (entry.kind === 'composite') registration.withLifetime(entry.lifetime);
    if (entry.kind === 'composite' && entry.key) registration.keyed(service, entry.key);
    return this.#release(registration, entry);
  }

  #component(builder: ContainerBuilder, entry: Component): Registration {
    const { tags, onlyIf } = entry;
    const registration = expose(this.#creation(builder, entry), entry.offers);
    if (tags) registration.scoped(...tags);
    else registration.withLifetime(entry.lifetime);
    if (onlyIf)
      registration.onlyIf((registry) => registry.isRegistered(tokenOf(onlyIf.service)) === onlyIf.isRegistered);
    if (entry.needs.some(({ kind }) => kind === 'parameter')) registration.withParameter('name', entry.name);
    this.#addExtras(registration, entry);
    return entry.form === 'forward' ? registration : this.#release(registration, entry);
  }

  #creation(builder: ContainerBuilder, entry: Component): Registration<Thing> {
    const Class = this.recorder.classOf(entry);
    const dependencies = entry.needs.map(dependencyOf);
    switch (entry.form) {
      case 'class':
        return builder.register(Class, dependencies);
      case 'factory':
        return builder.registerFactory(dependencies, (...args) => new Class(...args));
      case 'locator':
        return builder.registerFactory((scope) => new Class(...dependencies.map((each) => scope.resolve(each))));
      case 'asyncFactory':
        return builder.registerAsyncFactory(dependencies, (...args) =>
          this.#noteDelivery(turns(entry.delay).then(() => new Class(...args))),
        );
      case 'asyncLocator':
        return builder.registerAsyncFactory((scope) =>
          this.#noteDelivery(
            turns(entry.delay)
              .then(() => Promise.all(dependencies.map((each) => scope.resolveAsync(each))))
              .then((args) => new Class(...args)),
          ),
        );
      case 'forward':
        return builder.registerFactory(dependencies, (...args) => (this.recorder.failIfTold(entry), args[0] as Thing));
      case 'pooled':
        return builder.registerFactory(dependencies, (...args) => this.recorder.acquire(entry, args));
      case 'compose':
      case 'composeOnto':
        return builder.registerFactory(dependencies, (...args) => this.#compose(entry, args));
    }
  }

  #compose(entry: Component, args: unknown[]): Thing {
    const Class = this.recorder.classOf(entry);
    const [main, extra] = [new Class(...args), new Class(...args)];
    // A release hook stands in for the disposal of the whole, and this one releases only the main part.
    if (entry.disposer === 'onRelease') extra.life.disposable = false;
    const dependency = args[0] as Thing;
    // A wrapper or a composition may have methods of its own for those of `Thing`, which conflict unless it comes first.
    const conflicts = entry.form === 'compose' && dependency?.life && dependency.life.target !== dependency;
    const borrowed = entry.needs[0]?.kind === 'service' && !conflicts ? [dependency] : [];
    const [first, ...rest] = entry.form === 'compose' ? [main, ...borrowed, extra] : [...borrowed, main, extra];
    const whole = tenon.compose(first!, ...rest) as Thing;
    this.recorder.composed.set(whole, [main, extra]);
    return whole;
  }

  /** The note is taken just before the container hears of the object. */
  #noteDelivery(made: Promise<Thing>): Promise<Thing> {
    made.then(({ life }) => (life.completedAt = this.recorder.now)).catch(() => {});
    return made;
  }

  #addExtras(registration: Registration<Thing>, entry: Component): void {
    for (const need of entry.properties) registration.withProperty(`property of ${entry.name}`, dependencyOf(need));
    for (const mixin of entry.mixins) registration.withMixin(this.sourceOf(mixin), { prefer: 'host' });
    for (const interceptor of entry.interceptors) registration.interceptedBy(this.sourceOf(interceptor));
    if (entry.wrapped) registration.interceptedBy(entry.form === 'forward' ? revealTarget : proceed);
    if (entry.classInterception) registration.enableClassInterception();
    if (entry.onStarted) registration.onStarted(({ life }) => this.recorder.start(life));
    if (entry.onStopping) registration.onStopping(({ life }) => this.recorder.stop(life));

    const list = entry.hookNeeds.length > 0 ? [entry.hookNeeds.map(dependencyOf)] : [];
    const activate = (thing: Thing, ...args: unknown[]) => this.recorder.activate(thing, args);
    if (entry.hook === 'sync') registration.onActivated(...list, activate);
    if (entry.hook === 'async') {
      registration.onActivatedAsync(...list, (...args) => turns(entry.delay).then(() => activate(...args)));
    }
  }

  /** What `withMixin`, `mixinOf` and `interceptedBy` are given. */
  sourceOf(source: Helper | Need): Dependency {
    if (source.kind !== 'helper') return dependencyOf(source);
    const inject = [...(source.takesHost ? [tenon.host()] : []), ...source.needs.map(dependencyOf)];
    return Object.assign(this.recorder.classOf(source), { inject });
  }

  #release(registration: Registration<Thing>, { disposer }: Constructed): Registration {
    const mainPartOf = (thing: Thing) => this.recorder.composed.get(thing)?.[0] ?? thing;
    if (disposer === 'onRelease')
      registration.onRelease((thing) => this.recorder.dispose(mainPartOf(thing).life, true));
    if (disposer === 'externallyOwned') registration.externallyOwned();
    return registration;
  }
}

import type { Container, ServiceIdentifier } from 'inversify';
import { anyKey, type ContainerBuilder, type Dependency, forwardRef, type Registration } from '../entries/index.js';
import { type Service, serviceKey, TenonError, token } from '../entries/index.js';
import { nameOf, quote } from '../util/names.js';
import { importMarkers } from '../protocol/inversify-bridge.js';
import { isThenable } from '../util/values.js';
import type { Bindings, Request } from './bindings.js';
import { keyOf, qualifiersOf, unqualified } from './keys.js';
import { splitIntoMembers } from './members.js';
import { whenReady } from './promises.js';

/** A factory's result is awaited always or never, but an initializer only when it has to be. It fills one of these. */
interface Slot {
  value?: unknown;
}

/** A private service that marks the registrations by which Tenon takes `service` from `container`. */
export function importMarker(container: Container, service: unknown): Service {
  const known = importMarkers().get(container) ?? new Map<unknown, symbol>();
  importMarkers().set(container, known);
  if (!known.has(service)) known.set(service, token(`${nameOf(service)} from Inversify`));
  return known.get(service)!;
}

/** Registers an Inversify container's bindings for the services that one Tenon container lacks. */
export class Imports {
  readonly #bindings: Bindings;
  readonly #markers = new Set<unknown>();
  readonly #ownServices = new Set<unknown>();
  /** A binding's condition is a function, so the keys that it answers can only be learnt from those who ask. */
  readonly #askedKeys = new Map<unknown, Set<unknown>>();
  /** Private services for the requests that no key of the real service can express. */
  readonly #standIns = new Map<unknown, Request>();

  constructor(bindings: Bindings) {
    this.#bindings = bindings;
  }

  /** Learns which services Tenon has of its own. */
  notice({ services }: Registration): void {
    if (services.some((service) => this.#markers.has(service))) return;
    for (const service of services) this.#ownServices.add(service);
  }

  /**
   * Notes what a decorated member asks for, and gives the dependency that will find it.
   *
   * @param usual The dependency to use if Tenon has the service itself.
   * @param requiredBy The member's name, unless it can do without.
   */
  route(request: Request, usual: Dependency, requiredBy: string | undefined): Dependency {
    const { service } = request;
    const key = keyOf(request);
    if (key === undefined && !request.chained) return usual;
    if (key !== undefined) this.#askedKeys.set(service, (this.#askedKeys.get(service) ?? new Set()).add(key));

    const standIn = token(nameOf(service));
    this.#standIns.set(standIn, request);
    // Only when every hook has run is it known which services Tenon has.
    return forwardRef(() => {
      if (this.#ownServices.has(service)) return usual;
      if (request.chained) return standIn;
      if (this.#bindings.count(request) > 0 || !this.#bindings.hasConditions(service)) return usual;
      // The `anyKey` registration would claim this key, and so hide from the build that it is missing.
      if (requiredBy) throw missingBinding(request, requiredBy);
      return standIn;
    });
  }

  supply(service: Service, builder: ContainerBuilder): void {
    const standsFor = this.#standIns.get(service);
    if (standsFor) return this.#register(builder, standsFor, (member) => member.as(service));

    this.#register(builder, { service, ...unqualified }, (member) => member.as(service));
    for (const key of this.#askedKeys.get(service) ?? []) {
      this.#register(builder, { service, ...qualifiersOf(key)! }, (member) => member.keyed(service, key));
    }
    if (this.#bindings.hasConditions(service)) {
      const anyOther = builder.registerFactory([serviceKey()], (key) => this.#fetchByKey(service, key));
      this.#mark(anyOther.keyed(service, anyKey), service);
    }
  }

  #register(builder: ContainerBuilder, request: Request, expose: (member: Registration) => Registration): void {
    const count = this.#bindings.count(request);
    if (count === 0) return;
    const fetch = this.#bindings.fetcher(request, count > 1);
    for (const fetchMember of count > 1 ? splitIntoMembers(count, fetch) : [fetch]) {
      const slot = token<Slot>(`Inversify's ${nameOf(request.service)}`);
      builder
        .registerFactory([], (): Slot => ({}))
        .as(slot)
        .withDefaults({ initialize: (empty) => whenReady(fetchMember(), (value) => void (empty.value = value)) });
      // Transient, because Inversify applies the binding's own scope at each fetch.
      this.#mark(expose(builder.registerFactory([slot], ({ value }) => value)), request.service);
    }
  }

  #mark(registration: Registration, service: ServiceIdentifier): void {
    const marker = importMarker(this.#bindings.container, service);
    this.#markers.add(marker);
    registration.as(marker).externallyOwned();
  }

  #fetchByKey(service: ServiceIdentifier, key: unknown): unknown {
    const qualifiers = qualifiersOf(key);
    if (!qualifiers) {
      throw new TenonError(
        'missing-service',
        `Ask Inversify for ${nameOf(service)} by a name or a tagged(…) key: it has no keys like ${quote(key)}.`,
      );
    }
    const request = { service, ...qualifiers };
    if (this.#bindings.count(request) === 0) throw missingBinding(request);
    const value = this.#bindings.fetcher(request, false)();
    if (!isThenable(value)) return value;
    // The error below reports the mistake; a later failure of the abandoned promise must not end the process.
    Promise.resolve(value).catch(() => undefined);
    throw new TenonError(
      'async-required',
      `Inject ${nameOf(service)} under the key ${quote(key)} with @named or @tagged, or register an async ` +
        'factory that calls getAsync: its Inversify binding is async.',
    );
  }
}

function missingBinding(request: Request, requiredBy?: string): TenonError {
  const condition =
    request.tags.size === 0 ? `whenNamed(${quote(request.name)})` : `a condition for ${nameOf(keyOf(request))}`;
  return new TenonError(
    'missing-service',
    `Bind ${nameOf(request.service)} in the Inversify container with ${condition}: ` +
      `${requiredBy ? `${requiredBy} needs it, and ` : ''}no binding matches.`,
  );
}

/* eslint-disable @typescript-eslint/no-explicit-any */
import 'reflect-metadata';
import { expect } from 'chai';
import { anyKey, constant, type ContainerBuilder, type Dependency, keyed, token } from 'tenon-di';
import { generic, GenericsModule, typeArgument } from 'tenon-di/generics';
import { Cache, type CacheInterceptor, type CacheOptions } from 'tenon-di/interceptors';
import { build } from '../../support/wiring.js';
import { Backend } from './support/stores.js';

interface Place {
  city(): Promise<string>;
}
const [North, South] = [token<Place>('North'), token<Place>('South')];

function regionClass(options: Partial<CacheOptions>) {
  class Region {
    static runs = 0;
    constructor(readonly place: any) {}
    @Cache({ seconds: 60, name: 'region', ...options })
    async city(): Promise<string> {
      Region.runs++;
      return typeof this.place === 'string' ? this.place : this.place.city();
    }
  }
  return Region;
}
type Region = ReturnType<typeof regionClass>;
const plain = (name: string): Place => ({ city: async () => name });

/** Registers the class twice, and gives what to ask for to get "north" and "south". */
type Wiring = (builder: ContainerBuilder, Region: Region, cache: CacheInterceptor) => Dependency<any>[];

const twice =
  (expose: (registration: any, service: any) => any, ask = (service: any): any => service): Wiring =>
  (builder, Region, cache) =>
    [North, South].map((service) => {
      expose(builder.register(Region, [constant(service.description!.toLowerCase())]), service).interceptedBy(cache);
      return ask(service);
    });

const distinct: Record<string, Wiring> = {
  'for two services': twice((each, service) => each.as(service)),
  'under one key of two services': twice(
    (each, service) => each.keyed(service, 'main'),
    (service) => keyed(service, 'main'),
  ),
  'under anyKey of two services': twice(
    (each, service) => each.keyed(service, anyKey),
    (service) => keyed(service, 'main'),
  ),
  'under anyKey of one service and a key of another': twice(
    (each, service) => each.keyed(service, service === North ? anyKey : 'main'),
    (service) => keyed(service, 'main'),
  ),
  'under anyKey and a key of one service': twice(
    (each, service) => each.keyed(North, service === North ? anyKey : 'South'),
    (service) => keyed(North, service.description),
  ),
  'for two services, with registerInterceptor'(builder, Region, cache) {
    builder.registerInterceptor(cache);
    builder.register(Region, [constant('north')]).as(North);
    builder.register(Region, [constant('south')]).as(South);
    return [North, South];
  },
  'as the decorator of two services'(builder, Region, cache) {
    builder.registerInstance(plain('north')).as(North);
    builder.registerInstance(plain('south')).as(South);
    for (const service of [North, South]) builder.registerDecorator(service, Region, [service]).interceptedBy(cache);
    return [North, South];
  },
  'as one decorator around two classes'(builder, Region, cache) {
    class Hills {
      city = async () => 'north';
    }
    class Coast {
      city = async () => 'south';
    }
    builder.register(Hills).as(North);
    builder.register(Coast).as(North);
    builder.registerDecorator(North, Region, [North]).interceptedBy(cache);
    return [0, 1].map((position) => {
      const service = token<Place>(`at ${position}`);
      builder.registerFactory((scope) => scope.resolveAll(North)[position]!).as(service);
      return service;
    });
  },
  'as two closed types of an open registration'(builder, Region, cache) {
    const Place = generic<any>(token('Place'));
    const Name = generic<any>(token('Name'));
    builder.registerModule(new GenericsModule());
    builder.registerInstance('north').as(generic(Name, Date));
    builder.registerInstance('south').as(generic(Name, Map));
    builder
      .register(Region, [generic(Name, typeArgument(0))])
      .as(Place)
      .interceptedBy(cache);
    return [generic(Place, Date), generic(Place, Map)];
  },
  'as an open decorator of two closed types'(builder, Region, cache) {
    const Place = generic<any>(token('Place'));
    builder.registerModule(new GenericsModule());
    builder.registerInstance(plain('north')).as(generic(Place, Date));
    builder.registerInstance(plain('south')).as(generic(Place, Map));
    builder.registerDecorator(Place, Region, [generic(Place, typeArgument(0))]).interceptedBy(cache);
    return [generic(Place, Date), generic(Place, Map)];
  },
  'by a source, which in each process has met only one service'(builder, Region, cache) {
    builder.registerSource((service, late) => {
      late
        .register(Region, [constant(service === North ? 'north' : 'south')])
        .as(service)
        .interceptedBy(cache);
    });
    return [North, South];
  },
};

const alike: Record<string, Wiring> = {
  'for services of the same name'(builder, Region, cache) {
    return ['north', 'south'].map((place) => {
      const service = token<Place>('Place');
      builder
        .register(Region, [constant(place)])
        .as(service)
        .interceptedBy(cache);
      return service;
    });
  },
  'as a mixin with two lists'(builder, Region, cache) {
    builder.registerModule({
      attachToRegistration: (each) => void (each.implementation === Region && each.interceptedBy(cache)),
    });
    builder
      .register(class Host {})
      .withMixin(Region, { dependencies: [constant('north')] })
      .as(North);
    builder
      .register(class Host {})
      .withMixin(Region, { dependencies: [constant('south')] })
      .as(South);
    return [North, South];
  },
};

describe('in a store, one class that is registered twice', () => {
  /** Each call is made by a new process, which has not used the other registration. */
  async function askTwice(wire: Wiring, options: Partial<CacheOptions> = {}) {
    const backend = new Backend();
    const Region = regionClass(options);
    const [answers, messages] = [[] as string[], [] as string[]];
    for (const position of [0, 1, 0, 1]) {
      const { cache, errors } = backend.connect();
      let asked!: Dependency<Place>[];
      const container = build((builder) => (asked = wire(builder, Region, cache)));
      answers.push(await container.resolve(asked[position]!).city());
      messages.push(...errors.map(({ message }) => message));
    }
    expect(answers).to.eql(['north', 'south', 'north', 'south']);
    return { runs: Region.runs, messages };
  }

  for (const [how, wire] of Object.entries(distinct)) {
    it(`has entries of its own ${how}`, async () => {
      for (const options of [{}, { key: () => [] }, { shared: true }]) {
        expect(await askTwice(wire, options)).to.eql({ runs: 2, messages: [] });
      }
    });
  }

  for (const [how, wire] of Object.entries(alike)) {
    it(`is not stored, and says so, ${how}`, async () => {
      const { runs, messages } = await askTwice(wire);
      expect(runs).to.equal(4);
      expect(messages[0]).to.match(/city was not cached.*several registrations.*\nGive each a key, or a service/);
    });
  }

  for (const key of [undefined, 'main']) {
    it(`is kept apart in two containers that share an interceptor, with the key ${key}`, async () => {
      const { cache, errors } = new Backend().connect();
      const Region = regionClass({});
      for (const place of ['north', 'south']) {
        const container = build((builder) =>
          builder
            .register(Region, [constant(place)])
            .as(North)
            .keyed(North, 'main')
            .interceptedBy(cache),
        );
        expect(await container.resolve(key ? keyed(North, key) : North).city()).to.equal(place);
      }
      expect(errors[0]!.message).to.include('several containers');
    });
  }
});

describe("a class's name from tenon generate", () => {
  it('leaves the keys of an unminified program as they were, and gives a minified one the same', async () => {
    const keysWith = async (runtimeName: string, isGenerated: boolean) => {
      const backend = new Backend();
      const Region = Object.defineProperty(regionClass({}), 'name', { value: runtimeName });
      const container = build((builder) => {
        if (isGenerated)
          builder.registerModule({ attachToRegistration: (each) => void each.withDefaults({ names: { Region } }) });
        builder
          .register(Region, [constant('north')])
          .as(North)
          .interceptedBy(backend.connect().cache);
      });
      await container.resolve(North).city();
      return backend.keysOf('entry');
    };
    const before = await keysWith('Region', false);
    expect(before).to.have.length(1);
    expect([await keysWith('Region', true), await keysWith('r', true)]).to.eql([before, before]);
  });
});

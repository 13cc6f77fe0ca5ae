import 'reflect-metadata';
import { expect } from 'chai';
import { inject, injectable, postConstruct } from 'inversify';
import * as inversify6 from 'inversify6';
import { type Constructor, ContainerBuilder } from 'tenon-di';
import { InversifyModule } from 'tenon-di/inversify';
import { onlyProblemOf } from './outcomes.js';

class Db {}

function builderWith(...classes: Constructor[]): ContainerBuilder {
  const builder = new ContainerBuilder().registerModule(new InversifyModule());
  builder.registerInstance('the log').as('log');
  builder.registerInstance('the audit').as('audit');
  builder.registerTypes([Db, ...classes]);
  return builder;
}

describe('Inversify metadata of an unknown shape', () => {
  const key = '@inversifyjs/core/classMetadataReflectKey';
  const known = { constructorArguments: [], properties: new Map(), lifecycle: {}, scope: undefined };
  const injection = { kind: 1, value: Db, name: undefined, optional: false, tags: new Map() };
  const withInjection = (change: object) => ({ ...known, constructorArguments: [{ ...injection, ...change }] });

  function classWith(metadataKey: string, metadata: unknown) {
    class Future {
      constructor(readonly db: Db) {}
    }
    Reflect.defineMetadata(metadataKey, metadata, Future);
    return Future;
  }

  for (const [cause, metadataKey, metadata] of [
    ['it is not an object', key, 9],
    ['the unknown field "methods"', key, { ...known, methods: new Set(['set']) }],
    ['"constructorArguments" are not an array', key, { ...known, constructorArguments: new Map() }],
    ['"properties" are not a Map', key, { ...known, properties: { db: injection } }],
    ['the unknown scope "Session"', key, { ...known, scope: 'Session' }],
    ['"lifecycle" is not an object', key, { ...known, lifecycle: undefined }],
    ['the unknown field "onStart"', key, { ...known, lifecycle: { onStart: 'start' } }],
    ['other than names of methods', key, { ...known, lifecycle: { postConstructMethodNames: ['start'] } }],
    ['the unknown kind 7', key, withInjection({ kind: 7 })],
    ['the unknown field "lazy"', key, withInjection({ lazy: true })],
    ['"tags" of an injection are not a Map', key, withInjection({ tags: [] })],
    ['"inversify:tagged" is not a plain object', 'inversify:tagged', new Map([[0, []]])],
    ['"first" is no parameter', 'inversify:tagged', { first: [{ key: 'inject', value: Db }] }],
    ['lists of keys and values', 'inversify:tagged', { 0: { inject: Db } }],
    ['lists of keys and values', 'inversify:tagged_props', { db: [Db] }],
    ['"post_construct" names no method', 'post_construct', { key: 'post_construct', value: ['a', 'b'] }],
  ] as const) {
    it(`is refused with its cause, ${cause}, and a factory mends it`, () => {
      const Future = classWith(metadataKey, metadata);
      const { code, message } = onlyProblemOf(builderWith(Future));
      expect(code).to.equal('invalid-registration');
      expect(message).to.include('Future has Inversify metadata').and.include(cause).and.include('registerFactory');

      const unread = new ContainerBuilder();
      unread.registerTypes([Db, Future]);
      expect(onlyProblemOf(unread).message).to.match(/InversifyModule|Nothing supplies it/);

      const mended = builderWith();
      mended.registerFactory([Db], (db) => new Future(db)).as(Future);
      expect(mended.build().resolve(Future).db).to.be.instanceOf(Db);
    });
  }

  it('is read if its new fields are empty', () => {
    const Future = classWith(key, { ...withInjection({ lazy: false }), methods: new Set() });
    expect(builderWith(Future).build().resolve(Future).db).to.be.instanceOf(Db);
  });
});

describe('A class of Inversify 8 whose base is of Inversify 6', () => {
  @inversify6.injectable()
  class Base {
    @inversify6.inject('log') log?: string;
    readonly started: string[] = [];
    constructor(@inversify6.inject('audit') readonly first: unknown) {}
    @inversify6.postConstruct() open() {
      this.started.push('base');
    }
  }

  it('gets the properties and hooks of both, and the parameters of an inherited constructor', () => {
    @injectable()
    class Derived extends Base {
      @inject(Db) db?: Db;
      @postConstruct() start() {
        this.started.push('derived');
      }
    }
    const expected = { first: 'the audit', log: 'the log', db: new Db(), started: ['base', 'derived'] };
    expect({ ...builderWith(Derived).build().resolve(Derived) }).to.deep.equal(expected);
  });

  it('keeps the types of its own constructor', () => {
    @injectable()
    class Derived extends Base {
      constructor(db: Db) {
        super(db);
      }
    }
    expect(builderWith(Derived).build().resolve(Derived).first).to.be.instanceOf(Db);
  });
});

describe('A property that a class and its base decorate, on Inversify 6.0 to 6.1.4', () => {
  // These releases make their tags with a plain function, and disagree on which of the two decorators wins.
  function Metadata(this: object, key: string, value: unknown) {
    Object.assign(this, { key, value });
  }
  function subclassOf(inBase: string, inDerived: string) {
    class Base {
      sink?: string;
    }
    class Derived extends Base {}
    const tagsOf = (service: string) => ({ sink: [Reflect.construct(Metadata, ['inject', service])] });
    Reflect.defineMetadata('inversify:tagged_props', tagsOf(inBase), Base);
    Reflect.defineMetadata('inversify:tagged_props', tagsOf(inDerived), Derived);
    return Derived;
  }

  it('is injected if the two agree', () => {
    const Derived = subclassOf('log', 'log');
    expect(builderWith(Derived).build().resolve(Derived).sink).to.equal('the log');
  });

  it('is refused if they differ, and withProperty mends it', () => {
    const Derived = subclassOf('log', 'audit');
    expect(onlyProblemOf(builderWith(Derived)).message).to.include('Derived.sink with withProperty()');
    const mended = builderWith();
    mended.register(Derived).withProperty('sink', 'audit');
    expect(mended.build().resolve(Derived).sink).to.equal('the audit');
  });
});

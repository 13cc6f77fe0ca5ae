// Compiled, never run. Each `@ts-expect-error` fails the compilation if the line below it is accepted.
import {
  all,
  argument,
  type AsyncIndex,
  attribute,
  constant,
  ContainerBuilder,
  factory,
  type Factory,
  fields,
  index,
  keyed,
  lazy,
  type Lazy,
  meta,
  type Meta,
  optional,
  owned,
  type Owned,
  parameter,
  type Registration,
  type Registry,
  type ResolveParameters,
  Scope,
  setting,
  token,
} from 'tenon-di';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `typeOf(value).is<T>()` compiles only if the value has exactly that type. */
declare function typeOf<Actual>(value: Actual): {
  is<Expected>(...mismatch: Same<Actual, Expected> extends true ? [] : [never]): void;
};

// @ts-expect-error the check tells `any` from a real type
typeOf(JSON.parse('1')).is<number>();

interface ILogger {
  log(text: string): void;
}
const ILogger = token<ILogger>('ILogger');
interface IClock {
  now(): number;
}
const IClock = token<IClock>('IClock');

class Logger implements ILogger {
  log(text: string): void {}
  flush(): void {}
}
class Database {
  query(): void {}
}
abstract class Store {
  abstract load(): string;
}

const builder = new ContainerBuilder();
const container = builder.build();

// fields: what it injects
{
  typeOf(container.resolve(fields({ db: Database, log: ILogger, store: Store }))).is<{
    db: Database;
    log: ILogger;
    store: Store;
  }>();
  typeOf(container.resolve(fields({ log: optional(ILogger), clocks: all(lazy(IClock)), scope: Scope }))).is<{
    log: ILogger | undefined;
    clocks: Lazy<IClock>[];
    scope: Scope;
  }>();
  typeOf(container.resolve(fields({ port: Number, host: String, isOn: Boolean, size: setting('size', Number) }))).is<{
    port: number;
    host: string;
    isOn: boolean;
    size: number;
  }>();
  typeOf(container.resolve(fields({ text: 'text', symbol: Symbol('plain') }))).is<{ text: unknown; symbol: unknown }>();
  typeOf(container.resolve(fields({ storage: fields({ db: Database }) })).storage.db).is<Database>();
  typeOf(container.resolve(optional(fields({ db: Database })))).is<{ db: Database } | undefined>();
  typeOf(container.resolve(lazy(fields({ db: Database }))).value.db).is<Database>();

  const secret = Symbol('secret');
  typeOf(container.resolve(fields({ [secret]: Database }))[secret]).is<Database>();

  const { db } = container.resolve(fields({ db: Database, log: ILogger }));
  typeOf(db).is<Database>();
  const wider: { db: Database } = container.resolve(fields({ db: Database }));
  void wider;

  const { lazily } = container.resolve(fields({ lazily: lazy(ILogger), other: IClock }));
  typeOf(lazily).is<Lazy<ILogger>>();
  const load = async () => typeOf(await container.resolveAsync(fields({ db: Database }))).is<{ db: Database }>();
  void load;
  typeOf(container.tryResolve(fields({ db: Database }))).is<{ db: Database } | undefined>();

  const shared = { db: Database, log: ILogger } as const;
  typeOf(container.resolve(fields({ ...shared, clock: IClock })).log).is<ILogger>();

  // @ts-expect-error a field that was not asked for
  void container.resolve(fields({ db: Database })).log;
  // @ts-expect-error a number is no dependency
  fields({ port: 80 });
  // @ts-expect-error an inner object needs a fields() of its own
  fields({ storage: { db: Database } });
  // @ts-expect-error a list has no names
  fields([Database]);
  // @ts-expect-error a service has no fields
  fields(ILogger);
  // @ts-expect-error a class has no fields
  fields(Database);
  // @ts-expect-error a relationship has no fields
  fields(lazy(Database));
}

// fields: against a constructor
{
  interface Needs {
    readonly db: Database;
    readonly log?: ILogger | undefined;
  }
  class Orders {
    constructor(needs: Needs) {}
  }
  builder.register(Orders, [fields({ db: Database, log: ILogger })]);
  builder.register(Orders, [fields({ db: Database, log: Logger })]);
  builder.register(Orders, [fields({ db: Database, log: optional(ILogger) })]);
  builder.register(Orders, [fields({ db: keyed(Database, 'replica') })]);
  builder.register(Orders, [fields({ db: 'db', log: 'log' })]);
  builder.register(Orders, [fields({ db: parameter('db'), log: argument('log') })]);
  builder.register(Orders, [fields<Needs>({ db: Database })]);
  builder.register(Orders, [parameter('needs', fields({ db: Database }))]);

  const everything = { db: Database, log: ILogger, clock: IClock };
  builder.register(Orders, [fields(everything)]);

  // @ts-expect-error a required field is missing
  builder.register(Orders, [fields({ log: ILogger })]);
  // @ts-expect-error a field has the wrong service
  builder.register(Orders, [fields({ db: Database, log: IClock })]);
  // @ts-expect-error a required field may be absent
  builder.register(Orders, [fields({ db: optional(Database) })]);
  // @ts-expect-error the whole object may be absent
  builder.register(Orders, [optional(fields({ db: Database }))]);
  // @ts-expect-error an object needs fields() around it
  builder.register(Orders, [{ db: Database }]);
  // @ts-expect-error an optional field is misspelt, and would silently stay undefined
  builder.register(Orders, [fields({ db: Database, lgo: ILogger })]);
  // @ts-expect-error the same, with the type given
  builder.register(Orders, [fields<Needs>({ db: Database, lgo: ILogger })]);

  class Nested {
    constructor(needs: { storage: { db: Database }; mode: 'fast' | 'safe' }) {}
  }
  builder.register(Nested, [fields({ storage: fields({ db: Database }), mode: constant('fast' as const) })]);
  // @ts-expect-error a nested field has the wrong service
  builder.register(Nested, [fields({ storage: fields({ db: Logger }), mode: constant('fast' as const) })]);
  // @ts-expect-error a constant is outside its union
  builder.register(Nested, [fields({ storage: fields({ db: Database }), mode: constant('slow' as const) })]);

  class Defaulted {
    constructor({ log }: { log?: ILogger } = {}) {
      void log;
    }
  }
  builder.register(Defaulted, [fields({ log: optional(ILogger) })]);
  builder.register(Defaulted, [optional(fields({ log: ILogger }))]);
  // @ts-expect-error the fields of an optional object are checked too
  builder.register(Defaulted, [fields({ log: IClock })]);
  // @ts-expect-error the same, inside optional()
  builder.register(Defaulted, [optional(fields({ log: IClock }))]);

  class Untyped {
    constructor(needs: unknown, more: object, byName: Record<string, ILogger>) {}
  }
  builder.register(Untyped, [fields({ db: Database }), fields({ db: Database }), fields({ audit: ILogger })]);
  // @ts-expect-error each field of the record is a logger
  builder.register(Untyped, [fields({}), fields({}), fields({ audit: IClock })]);

  class Either {
    constructor(needs: { db: Database; log: ILogger } | { db: Database; clock: IClock }) {}
  }
  builder.register(Either, [fields({ db: Database, clock: IClock })]);
  // @ts-expect-error it is neither of the two
  builder.register(Either, [fields({ db: Database })]);

  class Primitive {
    constructor(name: string) {}
  }
  // @ts-expect-error an object is no string
  builder.register(Primitive, [fields({ db: Database })]);

  class Declared {
    static inject = [fields({ db: Database, log: optional(ILogger) })] as const;
    constructor(needs: Needs) {}
  }
  class Misdeclared {
    static inject = [fields({ db: Logger })] as const;
    constructor(needs: Needs) {}
  }
  builder.register(Declared);
  // @ts-expect-error the static list has the wrong field
  builder.register(Misdeclared);
}

// fields: against a function
{
  builder.registerFactory([fields({ db: Database, log: optional(ILogger) }), IClock], ({ db, log }, clock) => {
    typeOf(db).is<Database>();
    typeOf(log).is<ILogger | undefined>();
    typeOf(clock).is<IClock>();
  });
  builder.registerAsyncFactory([fields({ inner: fields({ db: Database }) })], async ({ inner: { db } }) => {
    typeOf(db).is<Database>();
  });
  const makeOrders = ({ db }: { db: Database; log?: ILogger }) => ({ db });
  typeOf(builder.registerFactory([fields({ db: Database })], makeOrders)).is<Registration<{ db: Database }>>();
  typeOf(builder.registerFactory([fields<{ db: Database }>({ db: 'db' })], makeOrders)).is<
    Registration<{ db: Database }>
  >();
  // @ts-expect-error the function needs another type
  builder.registerFactory([fields({ db: Logger })], makeOrders);
  // @ts-expect-error the function reads a field that is not listed
  builder.registerFactory([fields({ db: Database })], ({ log }) => log);
}

// parameter(name)
{
  class Server {
    constructor(db: Database, port: number, host?: string) {}
  }
  builder.register(Server, [Database, parameter('port'), parameter('host')]);
  builder.register(Server, [Database, parameter<number>('port')]);
  builder.registerFactory([parameter<number>('port')], (port) => typeOf(port).is<number>());
  builder.registerFactory([parameter('port')], (port) => typeOf(port).is<unknown>());
  builder.registerFactory([parameter('db', Database)], (db) => typeOf(db).is<Database>());
  class Declared {
    static inject = [parameter<number>('port')] as const;
    constructor(port: number) {}
  }
  builder.register(Declared);

  // @ts-expect-error the given type does not fit
  builder.register(Server, [Database, parameter<string>('port')]);
  // @ts-expect-error it may be absent, and the parameter is required
  builder.register(Server, [Database, optional(parameter<number>('port'))]);
  // @ts-expect-error the name comes first
  parameter(Database);
  // @ts-expect-error a dependency that is given must be one
  parameter('port', undefined);
}

// Function decorators
{
  const decorator = builder.registerDecorator(ILogger, [ILogger, IClock], (inner, clock) => {
    typeOf(inner).is<ILogger>();
    typeOf(clock).is<IClock>();
    return { log: (text) => typeOf(text).is<string>() };
  });
  typeOf(decorator).is<Registration<ILogger>>();
  builder.registerDecorator(ILogger, [ILogger], () => new Logger());
  builder.registerDecorator(ILogger, [fields({ inner: ILogger })], ({ inner }) => inner);
  builder.registerDecorator(ILogger, [lazy(ILogger)], (inner) => ({ log: (text) => inner.value.log(text) }));
  builder.registerDecorator(ILogger, [ILogger, 'prefix'], (inner: ILogger, prefix: string) => inner);
  builder.registerDecorator('logger', ['logger'], (inner: ILogger) => inner);
  builder.registerDecorator('logger', ['logger'], (inner) => typeOf(inner).is<unknown>());
  builder.registerDecorator(Store, [Store], (inner) => ({ load: () => inner.load().trim() }));
  builder.registerDecorator(Number, [Number], (inner) => inner + 1);

  const Format = token<(value: number) => string>('Format');
  builder.registerDecorator(Format, [Format], (inner) => (value) => {
    typeOf(value).is<number>();
    return inner(value);
  });
  const Mode = token<'fast' | 'safe'>('Mode');
  builder.registerDecorator(Mode, [Mode], (inner) => (inner === 'fast' ? 'safe' : 'fast'));

  // @ts-expect-error the result is not the service
  builder.registerDecorator(ILogger, [ILogger, IClock], (inner, clock) => clock);
  // @ts-expect-error the result is less than the class
  builder.registerDecorator(Logger, [Logger], (inner) => ({ log: inner.log }));
  // @ts-expect-error the result is missing
  builder.registerDecorator(ILogger, [ILogger], (inner) => void inner);
  // @ts-expect-error the result is not awaited
  builder.registerDecorator(ILogger, [ILogger], async (inner) => inner);
  // @ts-expect-error the result is outside the union
  builder.registerDecorator(Mode, [Mode], (inner) => 'slow');
  // @ts-expect-error the function takes more than the list gives
  builder.registerDecorator(ILogger, [ILogger], (inner: ILogger, clock: IClock) => inner);
  // @ts-expect-error the same, with no annotations
  builder.registerDecorator(ILogger, [ILogger], (inner, clock) => inner);
  // @ts-expect-error a parameter has another type
  builder.registerDecorator(ILogger, [IClock], (inner: ILogger) => inner);
  // @ts-expect-error the list is not optional
  builder.registerDecorator(ILogger, (inner: ILogger) => inner);
  // @ts-expect-error a class comes before its list
  builder.registerDecorator(ILogger, [], Logger);
}

// Function composites
{
  const composite = builder.registerComposite(ILogger, [all(ILogger)], (members) => {
    typeOf(members).is<ILogger[]>();
    return { log: (text) => members.forEach((member) => member.log(text)) };
  });
  typeOf(composite).is<Registration<ILogger>>();
  composite.singleton().keyed(ILogger, 'audit');
  builder.registerComposite(ILogger, [all(meta(ILogger))], (members) => members[0]!.value);
  builder.registerComposite('logger', [all<ILogger>('logger')], (members: ILogger[]) => members[0]);

  // @ts-expect-error the result is the array
  builder.registerComposite(ILogger, [all(ILogger)], (members) => members);
  // @ts-expect-error the list gives one, and the function takes many
  builder.registerComposite(ILogger, [ILogger], (members: ILogger[]) => members[0]!);
  // @ts-expect-error it is not a clock
  composite.as(IClock);
}

// withAttribute and meta
{
  const Priority = attribute<number>('Priority');
  const Route = attribute<{ method: 'GET' | 'POST'; path: string }>('Route');
  const Public = attribute('Public');
  const Enabled = attribute<boolean>('Enabled');

  const registration = builder.register(Logger);
  typeOf(registration.withAttribute(Priority, 1)).is<Registration<Logger>>();
  registration.withAttribute(Route, { method: 'GET', path: '/' }).withAttribute(Public).withAttribute(Enabled, false);
  builder.registerTypes([Logger]).withAttribute(Priority, 1).as(ILogger);

  // @ts-expect-error the value has another type
  registration.withAttribute(Priority, 'high');
  // @ts-expect-error the value is missing
  registration.withAttribute(Priority);
  // @ts-expect-error only a plain marker needs no value
  registration.withAttribute(Enabled);
  // @ts-expect-error a plain marker is only ever true
  registration.withAttribute(Public, false);
  // @ts-expect-error a member of the value is outside its union
  registration.withAttribute(Route, { method: 'PUT', path: '/' });
  // @ts-expect-error the attribute is given, not its decorator
  registration.withAttribute(Priority(1));
  // @ts-expect-error a name is no attribute
  registration.withAttribute('priority', 1);

  const described = container.resolve(meta(ILogger));
  typeOf(described).is<Meta<ILogger>>();
  typeOf(described.value).is<ILogger>();
  typeOf(described.attribute(Priority)).is<number | undefined>();
  typeOf(described.attribute(Public)).is<true | undefined>();
  typeOf(described.attribute(Enabled)).is<boolean | undefined>();
  typeOf(container.resolve(all(meta(lazy(ILogger))))).is<Meta<Lazy<ILogger>>[]>();
  typeOf(container.resolve(index(meta(factory(owned(ILogger)))))).is<AsyncIndex<Meta<Factory<Owned<ILogger>>>>>();
  container.resolve(all(meta(ILogger))).map(({ attribute }) => typeOf(attribute(Priority)).is<number | undefined>());

  class Host {
    constructor(plugins: readonly Meta<Lazy<ILogger>>[]) {}
  }
  builder.register(Host, [all(meta(lazy(ILogger)))]);
  builder.register(Host, [all(meta(lazy(Logger)))]);
  // @ts-expect-error the wrappers are in another order
  builder.register(Host, [all(lazy(meta(ILogger)))]);
  // @ts-expect-error the service is another
  builder.register(Host, [all(meta(lazy(IClock)))]);
  // @ts-expect-error a lazy has no marks
  builder.register(Host, [all(lazy(lazy(ILogger)))]);
  // @ts-expect-error a name is no attribute
  described.attribute('priority');
  // @ts-expect-error the value is read-only
  described.value = new Logger();
}

// onlyIf
{
  const registration = builder.register(Logger).onlyIf((registry) => {
    typeOf(registry).is<Registry>();
    return registry.isRegistered(keyed(Database, 'replica'));
  });
  typeOf(registration).is<Registration<Logger>>();
  builder.registerTypes([Logger]).onlyIf(() => true);

  // @ts-expect-error a condition is a function
  registration.onlyIf(true);
  // @ts-expect-error a condition cannot be async
  registration.onlyIf(async () => true);
  // @ts-expect-error a condition gives an answer
  registration.onlyIf((registry) => void registry.isRegistered(Database));
  // @ts-expect-error nothing can be resolved yet
  registration.onlyIf((registry) => !!registry.resolve(Database));
}

// Hooks with dependencies
{
  const registration = builder.register(Logger);
  const hooked = registration.onActivated([Database, optional(IClock), fields({ store: Store })], (...args) => {
    typeOf(args).is<[Logger, Database, IClock | undefined, { store: Store }]>();
  });
  typeOf(hooked).is<Registration<Logger>>();
  registration.onActivatedAsync([Database, all(IClock)], async (logger, db, clocks) => {
    typeOf(logger).is<Logger>();
    typeOf(db).is<Database>();
    typeOf(clocks).is<IClock[]>();
  });
  registration.onActivated([], (logger) => typeOf(logger).is<Logger>());
  registration.onActivated([Database], (logger) => typeOf(logger).is<Logger>());
  registration.onActivated(['name'], (logger, name) => typeOf(name).is<unknown>());
  registration.onActivated(['name'], (logger, name: string) => typeOf(logger).is<Logger>());
  registration.onActivatedAsync(['name'], async (logger, name: string) => typeOf(logger).is<Logger>());
  registration.withMixin(Database).onActivated([IClock], (logger) => typeOf(logger).is<Logger>());
  builder.registerAsyncFactory([], async () => new Logger()).onActivated([IClock], (made) => typeOf(made).is<Logger>());
  builder.registerTypes([Logger]).onActivated([IClock], (...args) => typeOf(args).is<[unknown, IClock]>());

  // @ts-expect-error a parameter has another type
  registration.onActivated([Database], (logger, clock: IClock) => {});
  // @ts-expect-error the instance comes first
  registration.onActivated([Database], (db: Database) => {});
  // @ts-expect-error the hook takes more than the list gives
  registration.onActivated([Database], (logger, db, clock) => {});
  // @ts-expect-error the same, when it is awaited
  registration.onActivatedAsync([Database], async (logger: Logger, db: Database, clock: IClock) => {});
  // @ts-expect-error a hook with no list gets only the instance
  registration.onActivated((logger: Logger, db: Database) => {});
  // @ts-expect-error the list comes first
  registration.onActivated(() => {}, [Database]);
  // @ts-expect-error the hook is missing
  registration.onActivatedAsync([Database]);
}

// onStopping
{
  const registration = builder.register(Logger);
  typeOf(registration.onStopping((logger) => typeOf(logger).is<Logger>())).is<Registration<Logger>>();
  registration.onStopping(async (logger) => logger.flush());
  registration.withMixin(Database).onStopping((logger) => typeOf(logger).is<Logger>());
  builder.registerAsyncFactory([], async () => new Logger()).onStopping((made) => typeOf(made).is<Logger>());
  builder.registerScopeValue(IClock).onStopping((clock) => typeOf(clock).is<IClock>());

  // @ts-expect-error the instance has another type
  registration.onStopping((db: Database) => db.query());
  // @ts-expect-error it takes no list
  registration.onStopping([Database], () => {});
}

// scoped(...tags)
{
  const tags = ['request', 'job'];
  typeOf(builder.register(Logger).scoped('request', Symbol('job'), 3)).is<Registration<Logger>>();
  builder.register(Logger).scoped(...tags);
  builder.registerTypes([Logger]).scoped('request', 'job');
  // @ts-expect-error only `scoped` takes tags
  builder.register(Logger).singleton('request');
}

// Factory<T, Parameters>
{
  class Report {
    constructor(db: Database, title: string, pages?: number) {}
    print(): void {}
  }
  interface ReportParameters {
    title: string;
    pages?: number;
  }

  const create = container.resolve(factory<Report, ReportParameters>(Report));
  typeOf(create).is<Factory<Report, ReportParameters>>();
  typeOf(create({ title: 'Sales' })).is<Report>();
  create({ title: 'Sales', pages: 2 });
  // @ts-expect-error the parameters are required
  create();
  // @ts-expect-error a required parameter is missing
  create({ pages: 2 });
  // @ts-expect-error a parameter has another type
  create({ title: 1 });
  // @ts-expect-error a name is misspelt
  create({ title: 'Sales', page: 2 });

  const createWithOptions = container.resolve(factory<Report, { pages?: number }>(Report));
  createWithOptions();
  createWithOptions({ pages: 2 });
  // @ts-expect-error a name is misspelt
  createWithOptions({ page: 2 });

  const createAny = container.resolve(factory(Report));
  typeOf(createAny).is<(parameters?: ResolveParameters) => Report>();
  const createInGenericCode = <T, Given extends object>(make: Factory<T, Given>, given: Given): T => make(given);
  typeOf(createInGenericCode(create, { title: 'Sales' })).is<Report>();

  class Printer {
    constructor(create: Factory<Report, ReportParameters>) {}
  }
  class Careless {
    constructor(create: () => Report) {}
  }
  class Batch {
    constructor(needs: { creators: Factory<Owned<Report>, ReportParameters>[] }) {}
  }
  class Declared {
    static inject = [factory<Report, ReportParameters>(Report)] as const;
    constructor(create: Factory<Report, ReportParameters>) {}
  }
  class DeclaredLoosely {
    static inject = [factory(Report)] as const;
    constructor(create: Factory<Report, { title: string }>) {}
  }
  builder.register(Printer, [factory(Report)]);
  builder.register(Printer, [factory<Report, ReportParameters>(Report)]);
  builder.register(Careless, [factory(Report)]);
  builder.register(Batch, [fields({ creators: all(factory(owned(Report))) })]);
  builder.register(Declared);
  builder.register(DeclaredLoosely);
  builder.registerFactory([factory<Report, ReportParameters>(Report)], (create) => create({ title: 'Sales' }));
  builder.registerFactory([factory(Report)], (create) => typeOf(create).is<Factory<Report>>());

  // @ts-expect-error it makes something else
  builder.register(Printer, [factory(Database)]);
  // @ts-expect-error the class would not pass what the factory needs
  builder.register(Printer, [factory<Report, { author: string }>(Report)]);
  // @ts-expect-error the class passes nothing
  builder.register(Careless, [factory<Report, ReportParameters>(Report)]);
  // @ts-expect-error parameters go by name
  factory<Report, string>(Report);
}

// withDefaults({ interfaces })
{
  builder.register(Logger).withDefaults({ interfaces: [ILogger, 'logger'] });
  // @ts-expect-error it is a list
  builder.register(Logger).withDefaults({ interfaces: ILogger });
}

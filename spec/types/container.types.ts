// Compiled, never run. Each `@ts-expect-error` fails the compilation if the line below it is accepted.
import {
  all,
  anyKey,
  argument,
  type AsyncIndex,
  constant,
  ContainerBuilder,
  type Dependency,
  factory,
  type Factory,
  forwardRef,
  index,
  type Index,
  keyed,
  lazy,
  type Lazy,
  named,
  optional,
  owned,
  type Owned,
  parameter,
  type Registration,
  Scope,
  type Service,
  serviceKey,
  type TenonError,
  token,
  type Token,
} from 'tenon-di';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `typeOf(value).is<T>()` compiles only if the value has exactly that type. */
declare function typeOf<Actual>(value: Actual): {
  is<Expected>(...mismatch: Same<Actual, Expected> extends true ? [] : [never]): void;
};

// @ts-expect-error the check itself can fail
typeOf(1 as number).is<unknown>();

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
class FileStore extends Store {
  load(): string {
    return '';
  }
}
class Orders {
  constructor(
    readonly db: Database,
    readonly logger: ILogger,
  ) {}
}
declare function needing<Args extends unknown[]>(): new (...args: Args) => { made: true };

const builder = new ContainerBuilder();
const container = builder.build();

// What a service resolves to
{
  typeOf(container.resolve(ILogger)).is<ILogger>();
  typeOf(container.resolve(Orders)).is<Orders>();
  typeOf(container.resolve(Store)).is<Store>();
  typeOf(container.resolve(Number)).is<number>();
  typeOf(container.resolve(String)).is<string>();
  typeOf(container.resolve(Boolean)).is<boolean>();
  typeOf(container.resolve<Date>(Date)).is<Date>();
  typeOf(container.resolve(Error)).is<Error>();
  typeOf(container.resolve(URL)).is<URL>();
  typeOf(container.resolve(Scope)).is<Scope>();
  typeOf(container.resolve('name')).is<unknown>();
  typeOf(container.resolve(Symbol('name'))).is<unknown>();
  typeOf(container.resolve<Database>('db')).is<Database>();
  typeOf(container.resolve(token<string | undefined>('Maybe'))).is<string | undefined>();
  typeOf(container.resolve(token<'a' | 'b'>('Choice'))).is<'a' | 'b'>();
  typeOf(container.resolve(token<() => number>('Now'))).is<() => number>();
  typeOf(container.resolve(token<Promise<number>>('Later'))).is<Promise<number>>();
  typeOf(container.resolveAsync(ILogger)).is<Promise<ILogger>>();
  typeOf(container.tryResolve(ILogger)).is<ILogger | undefined>();
  typeOf(container.resolveAll(Store)).is<Store[]>();
  typeOf(container.resolveKeyed(ILogger, 1)).is<ILogger>();
  typeOf(container.resolveNamed(Number, 'port')).is<number>();

  class Connection {
    private constructor(readonly url: string) {}
    static open(): Connection {
      return new Connection('');
    }
  }
  builder.registerFactory([], () => Connection.open()).as(token<Connection>('Connection'));
  // @ts-expect-error the container cannot call a private constructor
  builder.register(Connection);

  // @ts-expect-error an object is no service
  container.resolve({});
  // @ts-expect-error a number is no service
  container.resolve(1);
  // @ts-expect-error undefined is no service
  container.resolve(undefined);
  // @ts-expect-error an instance is no service
  container.resolve(new Database());
  // @ts-expect-error a name is a string
  container.resolveNamed(ILogger, 1);
  // @ts-expect-error the type that the caller hopes for does not change the service's
  container.resolve<IClock>(ILogger);
  // @ts-expect-error nor does the type of the variable
  const clock: IClock = container.resolve(Database);
  void clock;
}

// Relationships, nested
{
  typeOf(container.resolve(keyed(ILogger, 1))).is<ILogger>();
  typeOf(container.resolve(named(String, 'host'))).is<string>();
  typeOf(container.resolve(all(keyed(Store, anyKey)))).is<Store[]>();
  typeOf(container.resolve(optional(Boolean))).is<boolean | undefined>();
  typeOf(container.resolve(all(lazy(ILogger)))).is<Lazy<ILogger>[]>();
  typeOf(container.resolve(lazy(all(ILogger)))).is<Lazy<ILogger[]>>();
  typeOf(container.resolve(factory(owned(Orders)))).is<Factory<Owned<Orders>>>();
  typeOf(container.resolve(optional(factory(named(Number, 'n'))))).is<Factory<number> | undefined>();
  typeOf(container.resolve(index(ILogger))).is<AsyncIndex<ILogger>>();
  typeOf(container.resolve(lazy(forwardRef(() => Orders)))).is<Lazy<Orders>>();
  typeOf(container.resolve(parameter('db', Database))).is<Database>();
  typeOf(container.resolve(constant(3))).is<number>();

  builder.register(needing<[ILogger[], readonly Store[], Iterable<Store>]>(), [all(Logger), all(Store), all(Store)]);
  builder.register(needing<[Lazy<ILogger>, () => Store]>(), [lazy(Logger), factory(FileStore)]);
  builder.register(needing<[Index<ILogger, 'a' | 'b'>]>(), [index(ILogger)]);
  builder.register(needing<['a' | 'b', string, number]>(), [constant('a' as const), serviceKey(), argument('id')]);
  builder.register(needing<[() => Owned<Store>, Scope]>(), [factory(owned(Store)), Scope]);

  // @ts-expect-error a collection needs all()
  builder.register(needing<[ILogger[]]>(), [ILogger]);
  // @ts-expect-error all() gives a collection
  builder.register(needing<[ILogger]>(), [all(ILogger)]);
  // @ts-expect-error a collection of something else
  builder.register(needing<[ILogger[]]>(), [all(IClock)]);
  // @ts-expect-error optional() may give undefined
  builder.register(needing<[ILogger]>(), [optional(ILogger)]);
  // @ts-expect-error a key does not hide the type
  builder.register(needing<[ILogger]>(), [keyed(IClock, 1)]);
  // @ts-expect-error nor does a parameter name
  builder.register(needing<[ILogger]>(), [parameter('logger', Database)]);
  // @ts-expect-error nor a forward reference
  builder.register(needing<[ILogger]>(), [forwardRef(() => Database)]);
  // @ts-expect-error a factory is not lazy
  builder.register(needing<[Lazy<ILogger>]>(), [factory(ILogger)]);
  // @ts-expect-error nested the other way round
  builder.register(needing<[Lazy<ILogger[]>]>(), [all(lazy(ILogger))]);
  // @ts-expect-error wrong at the bottom of the nest
  builder.register(needing<[Factory<Owned<ILogger>>]>(), [factory(owned(keyed(IClock, 1)))]);
  // @ts-expect-error an index of something else
  builder.register(needing<[Index<ILogger>]>(), [index(IClock)]);
  // @ts-expect-error a constant of the wrong type
  builder.register(needing<[number]>(), [constant('3')]);
  // @ts-expect-error a constant outside the union
  builder.register(needing<['a' | 'b']>(), [constant('c')]);
  // @ts-expect-error an argument of the wrong type
  builder.register(needing<[number]>(), [argument<string>('id')]);
  // @ts-expect-error a key of the wrong type
  builder.register(needing<[number]>(), [serviceKey<string>()]);
  // @ts-expect-error a lazy value is read-only
  container.resolve(lazy(Number)).value = 1;
}

// Dependency lists
{
  typeOf(builder.register(Orders, [Database, ILogger])).is<Registration<Orders>>();
  builder.register(Orders, [Database, Logger]);
  builder.register(Orders, ['db', Symbol('logger')]);
  builder.register(Orders, [Database, ILogger] as const);
  builder.register(Database, []);
  builder.register(needing<[number, string, boolean]>(), [Number, String, Boolean]);
  builder.register(needing<[number | string, unknown, object]>(), [Number, ILogger, Database]);
  builder.register(needing<[Store, Date]>(), [Store, Date]);
  builder.register(needing<[Database, ILogger?]>(), [Database]);
  builder.register(needing<[Database, ILogger?]>(), [Database, ILogger]);
  builder.register(needing<[Database, ILogger?]>(), [Database, optional(ILogger)]);
  builder.register(needing<[Database, ...ILogger[]]>(), [Database, ILogger, Logger]);

  // @ts-expect-error wrong token
  builder.register(Orders, [Database, IClock]);
  // @ts-expect-error wrong class
  builder.register(Orders, [Logger, ILogger]);
  // @ts-expect-error wrong order
  builder.register(Orders, [ILogger, Database]);
  // @ts-expect-error too short
  builder.register(Orders, [Database]);
  // @ts-expect-error empty
  builder.register(Orders, []);
  // @ts-expect-error too long
  builder.register(Orders, [Database, ILogger, IClock]);
  // @ts-expect-error a list for a constructor without parameters
  builder.register(Database, [ILogger]);
  // @ts-expect-error no list
  builder.register(Orders, Database);
  // @ts-expect-error an instance in place of its service
  builder.register(Orders, [new Database(), ILogger]);
  // @ts-expect-error the interface is not enough for the class
  builder.register(needing<[Logger]>(), [ILogger]);
  // @ts-expect-error the base class is not enough for the subclass
  builder.register(needing<[FileStore & { path: string }]>(), [Store]);
  // @ts-expect-error a string is no number
  builder.register(needing<[number]>(), [String]);
  // @ts-expect-error a number is no boolean
  builder.register(needing<[boolean]>(), [Number]);
  // @ts-expect-error not every string is in the union
  builder.register(needing<['a' | 'b']>(), [String]);
  // @ts-expect-error a number is no database
  builder.register(needing<[Database]>(), [Number]);
  // @ts-expect-error calling Date gives a string, but the service is a date
  builder.register(needing<[string]>(), [Date]);
  // @ts-expect-error an optional parameter has a type too
  builder.register(needing<[ILogger?]>(), [IClock]);
  // @ts-expect-error so has a rest parameter
  builder.register(needing<ILogger[]>(), [ILogger, IClock]);
  // @ts-expect-error a function is no service
  builder.register(needing<[Database]>(), [() => new Database()]);
  // @ts-expect-error an abstract class cannot be constructed
  builder.register(Store);
  // @ts-expect-error nor a token
  builder.register(ILogger);
  // @ts-expect-error nor an arrow function
  builder.register(() => new Database());

  class Repository<Row> {
    constructor(readonly db: Database) {}
    rows: Row[] = [];
  }
  const Names = token<Repository<string>>('Names');
  builder.register(Repository<string>, [Database]).as(Names);
  builder.register(Repository, [Database]);
  builder.register(needing<[Repository<string>]>(), [Names]);
  builder.register(needing<[Repository<string>]>(), [Repository]);
  // @ts-expect-error another type argument
  builder.register(Repository<number>, [Database]).as(Names);
}

// static inject
{
  class Exact {
    static inject = [Database, ILogger] as const;
    constructor(db: Database, logger: ILogger) {}
  }
  class Plain {
    static inject = [Database, all(ILogger)];
    constructor(db: Database, loggers: ILogger[]) {}
  }
  class Inheriting extends Exact {}
  class OwnConstructor extends Exact {
    constructor() {
      super(new Database(), new Logger());
    }
  }
  class WithMethod {
    static inject(): void {}
  }
  builder.register(Exact);
  builder.register(Plain);
  builder.register(Inheriting);
  builder.register(OwnConstructor);
  builder.register(WithMethod);

  class WrongType {
    static readonly inject = [IClock] as const;
    constructor(logger: ILogger) {}
  }
  class WrongOrder {
    static inject = [ILogger, Database] as const;
    constructor(db: Database, logger: ILogger) {}
  }
  class TooShort {
    static inject = [Database] as const;
    constructor(db: Database, logger: ILogger) {}
  }
  class TooLong {
    static inject = [Database, ILogger] as const;
    constructor(db: Database) {}
  }
  class PlainAndWrong {
    static inject = [Database, IClock];
    constructor(db: Database, logger: ILogger) {}
  }
  class ForgotConstructor {
    static inject = [Database] as const;
  }
  // @ts-expect-error wrong type
  builder.register(WrongType);
  // @ts-expect-error wrong order
  builder.register(WrongOrder);
  // @ts-expect-error too short
  builder.register(TooShort);
  // @ts-expect-error too long
  builder.register(TooLong);
  // @ts-expect-error without `as const` there is no order, but this entry fits no parameter
  builder.register(PlainAndWrong);
  // The compiler cannot tell this list from an inherited one.
  builder.register(ForgotConstructor);
  builder.register(WrongType, [ILogger]);
}

// Exposing
{
  builder.register(Logger).as(ILogger, Logger, 'logger', Symbol('logger')).asSelf().singleton();
  builder.register(Logger).scoped('request').keyed(ILogger, anyKey).named(ILogger, 'file').replacing(ILogger);
  builder.register(FileStore).as(Store);
  builder.registerInstance(3).as(Number).named(Number, 'retries');
  builder.registerInstance(true).as(Boolean);
  builder.registerInstance('a').as(String, token<'a' | 'b'>('Choice'));
  builder.registerInstance(undefined).as(token<string | undefined>('Maybe'));
  builder.registerInstance({ log() {} }).as(ILogger);
  builder.registerInstance(['a', 'b']).as(token<string[]>('Names'));
  builder.registerInstance([]).as(token<string[]>('Names'));
  builder
    .registerInstance({ mode: 'fast', hosts: ['a'] })
    .as(token<{ mode: 'fast' | 'safe'; hosts: string[] }>('Options'));
  builder.registerInstance(new Date()).as(Date);
  builder.registerInstance(new Map<string, number>()).as(Map);

  // @ts-expect-error it does not implement the interface
  builder.register(Logger).as(IClock);
  // @ts-expect-error nor the second of two
  builder.register(Logger).as(ILogger, IClock);
  // @ts-expect-error nor the abstract class
  builder.register(Logger).as(Store);
  // @ts-expect-error nor under a key
  builder.register(Logger).keyed(IClock, 1);
  // @ts-expect-error nor under a name
  builder.register(Logger).named(IClock, 'a');
  // @ts-expect-error nor as a replacement
  builder.register(Logger).replacing(IClock);
  // @ts-expect-error nor after other calls
  builder.register(Logger).singleton().asSelf().as(IClock);
  // @ts-expect-error a string is no number
  builder.registerInstance('3').as(Number);
  // @ts-expect-error undefined is no logger
  builder.registerInstance(undefined).as(ILogger);
  // @ts-expect-error the class is not its instance
  builder.registerInstance(Logger).as(ILogger);
  // @ts-expect-error an array of something else
  builder.registerInstance([1]).as(token<string[]>('Names'));
  // @ts-expect-error a relationship is no service
  builder.register(Logger).as(keyed(ILogger, 1));
  // @ts-expect-error there is no such lifetime
  builder.register(Logger).withLifetime('request');
  // @ts-expect-error the lifetime is read-only
  builder.register(Logger).lifetime = 'scoped';
}

// Factories
{
  const orders = builder.registerFactory([Database, all(ILogger), named(Number, 'port')], (db, loggers, port) => {
    typeOf(db).is<Database>();
    typeOf(loggers).is<ILogger[]>();
    typeOf(port).is<number>();
    return new Orders(db, new Logger());
  });
  typeOf(orders).is<Registration<Orders>>();
  builder.registerFactory([Number, String, Boolean, Store, Date, 'name', optional(IClock)], (...values) => {
    typeOf(values).is<[number, string, boolean, Store, Date, unknown, IClock | undefined]>();
  });
  builder.registerFactory((scope) => typeOf(scope).is<Scope>());
  builder.registerFactory(['db', ILogger], (db: Database, logger: ILogger) => new Orders(db, logger)).as(Orders);
  builder.registerFactory([Database, ILogger], () => 1).as(Number);
  builder.registerFactory([], () => 'a' as const).as(token<'a' | 'b'>('Choice'));
  builder
    .registerFactory([], () => ({ mode: 'fast', hosts: ['a'] }) as const)
    .as(token<{ mode: 'fast'; hosts: string[] }>('Options'));
  builder.registerFactory([], () => []).as(token<string[]>('Names'));
  typeOf(builder.registerFactory([], async () => new Logger())).is<Registration<Promise<Logger>>>();
  typeOf(builder.registerAsyncFactory([], async () => new Logger())).is<Registration<Logger>>();
  typeOf(builder.registerAsyncFactory((scope) => scope.resolveAsync(ILogger))).is<Registration<ILogger>>();
  builder.registerAsyncFactory(['db'], async (db: Database) => db).as(Database);

  // @ts-expect-error the parameter has another type
  builder.registerFactory([Database], (logger: ILogger) => logger);
  // @ts-expect-error nothing supplies the second parameter
  builder.registerFactory([Database], (db: Database, logger: ILogger) => new Orders(db, logger));
  // @ts-expect-error without a list, the only parameter is the scope
  builder.registerFactory((db: Database) => db);
  // @ts-expect-error the result is something else
  builder.registerFactory([], () => new Database()).as(ILogger);
  // @ts-expect-error the result may be undefined
  builder.registerFactory([optional(Logger)], (logger) => logger).as(ILogger);
  // @ts-expect-error a promise is injected as it is: this needs registerAsyncFactory
  builder.registerFactory([], async () => new Logger()).as(ILogger);
  // @ts-expect-error the awaited result is something else
  builder.registerAsyncFactory([], async () => new Database()).as(ILogger);
  // @ts-expect-error the async factory's parameter has another type
  builder.registerAsyncFactory([Database], async (logger: ILogger) => logger);
}

// Selectors, decorators and composites
{
  builder.registerSelector(ILogger, [named(String, 'target')], (target) => typeOf(target).is<string>());
  builder.registerSelector(ILogger, ['target'], (target: string) => target);
  // @ts-expect-error the parameter has another type
  builder.registerSelector(ILogger, [Database], (target: string) => target);

  class Stamped {
    constructor(inner: ILogger, clock: IClock) {}
    log(): void {}
  }
  class Broadcast {
    static inject = [all(ILogger)] as const;
    constructor(loggers: ILogger[]) {}
    log(): void {}
  }
  class Miswired {
    static inject = [IClock] as const;
    constructor(inner: ILogger) {}
    log(): void {}
  }
  builder.registerDecorator(ILogger, Stamped, [ILogger, IClock]);
  builder.registerDecorator('logger', Stamped, ['logger', IClock]);
  builder.registerComposite(ILogger, Broadcast);
  // @ts-expect-error a decorator implements its service
  builder.registerDecorator(IClock, Stamped, [ILogger, IClock]);
  // @ts-expect-error its list is checked
  builder.registerDecorator(ILogger, Stamped, [IClock, ILogger]);
  // @ts-expect-error and its static inject
  builder.registerDecorator(ILogger, Miswired);
  // @ts-expect-error a composite implements its service
  builder.registerComposite(IClock, Broadcast);
  // @ts-expect-error its list is checked
  builder.registerComposite(ILogger, Broadcast, [ILogger]);
  // @ts-expect-error and its static inject
  builder.registerComposite(ILogger, Miswired);
}

// Hooks and properties
{
  class Report {
    logger?: ILogger;
    title = '';
  }
  builder
    .register(Report)
    .withProperty('logger', optional(ILogger))
    .withProperty('title', constant('Sales'))
    .onActivated((report) => typeOf(report).is<Report>())
    .onActivatedAsync(async (report) => typeOf(report).is<Report>())
    .onRelease((report) => typeOf(report).is<Report>());
  builder.registerInstance({ open: true }).onRelease((door) => void door.open);
  // @ts-expect-error the property has another type
  builder.register(Report).withProperty('logger', IClock);
  // @ts-expect-error the hook takes something else
  builder.register(Report).onActivated((db: Database) => db.query());
}

// Scopes
{
  const scope = container.beginScope('request', (child) => typeOf(child).is<ContainerBuilder>());
  container.beginScope((child) => typeOf(child).is<ContainerBuilder>());
  typeOf(scope.provide(ILogger, new Logger()).provide(Number, 1).provide('name', null)).is<Scope>();
  typeOf(builder.registerScopeValue(ILogger)).is<Registration<ILogger>>();
  // @ts-expect-error the value has another type
  scope.provide(ILogger, new Database());
  // @ts-expect-error a string is no number
  scope.provide(Number, '1');
  // @ts-expect-error undefined is no logger
  scope.provide(ILogger, undefined);
  scope.start();

  void async function () {
    await using child = container.beginScope();
    await using orders = child.resolve(owned(Orders));
    typeOf(orders.value).is<Orders>();
  };
}

// Helpers that users write over the public types
{
  const get = <T>(service: Service<T>): T => container.resolve(service);
  const each = <T>(dependency: Dependency<T>): T[] => container.resolve(all(dependency));
  const fake = <T>(service: Token<T>, value: T) => builder.registerInstance(value).replacing(service);
  const bind = <T>(service: Service<T>, Class: new () => T) => builder.register(Class).as(service);
  const make = <T>(service: Service<T>, create: () => T) => builder.registerFactory([], create).keyed(service, 1);
  typeOf(get(Store)).is<Store>();
  typeOf(each(Number)).is<number[]>();
  fake(ILogger, new Logger());
  bind(ILogger, Logger);
  make(ILogger, () => new Logger());

  // A module's hook knows no type, so it may expose a registration as anything.
  builder.registerModule({ attachToRegistration: (registration) => void registration.as(ILogger) });
  const share = <T>(registration: Registration<T>) => registration.singleton();
  share(builder.register(Logger)).as(ILogger);

  // @ts-expect-error there is no such code
  void ((error: TenonError) => error.code === 'missing');
}

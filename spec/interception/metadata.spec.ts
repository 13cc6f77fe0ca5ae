import 'reflect-metadata';
import { expect } from 'chai';
import { compose, ContainerBuilder } from 'tenon-di';
import { passThrough, wrap } from './support/wrapping.js';

/** Files the roles under the function, as NestJS does, and under the prototype and name, as `@Reflect.metadata` does. */
const Roles =
  (...roles: string[]): MethodDecorator =>
  (prototype, name, { value }) => {
    Reflect.defineMetadata('roles', roles, value as object);
    Reflect.defineMetadata('roles', roles, prototype, name);
  };

class Base {
  @Roles('reader')
  list(): void {}
}

@Reflect.metadata('path', '/users')
class Users extends Base {
  arrow = (): void => {};

  constructor() {
    super();
    Reflect.defineMetadata('roles', ['clerk'], this.arrow);
    Reflect.defineMetadata('roles', ['clerk'], this, 'arrow');
    Reflect.defineMetadata('tenant', 'acme', this);
  }
  @Roles('admin')
  remove(): void {}
  @Roles('owner')
  async purge(): Promise<void> {}
  open(): void {}
}

class Exporting {
  @Roles('intern')
  export(): void {}
  @Roles('archivist')
  archive(): void {}
}

class Reports extends Exporting {
  @Roles('auditor')
  override export(): void {}
}

/** What each way of asking gives for one member. */
function rolesOf(object: object, name: string): unknown[] {
  const method = Reflect.get(object, name) as object;
  const prototype = Object.getPrototypeOf(object) as Record<string, object>;
  return [
    Reflect.getMetadata('roles', method),
    Reflect.getOwnMetadata('roles', method),
    Reflect.getMetadataKeys(method),
    Reflect.getMetadata('roles', object, name),
    Reflect.getOwnMetadata('roles', object, name),
    Reflect.getOwnMetadata('roles', prototype, name),
    prototype[name] && Reflect.getOwnMetadata('roles', prototype[name]),
  ];
}

describe('reflect-metadata on a wrapper', () => {
  for (const lifetime of ['transient', 'scoped'] as const) {
    for (const feature of ['an interceptor', 'class interception', 'a mixin']) {
      it(`gives what the real ${lifetime} instance has, with ${feature}`, () => {
        const builder = new ContainerBuilder();
        const registration = builder.register(Users).withLifetime(lifetime).interceptedBy(passThrough);
        if (feature === 'class interception') registration.enableClassInterception();
        if (feature === 'a mixin') registration.withMixin(Reports);
        const container = builder.build();
        for (let request = 0; request < 3; request++) {
          const users = container.beginScope().resolve(Users);
          expect(Reflect.getMetadata('roles', users.remove)).to.eql(['admin']);
          for (const name of ['remove', 'purge', 'list', 'arrow', 'open']) {
            expect(rolesOf(users, name), name).to.eql(rolesOf(new Users(), name));
          }
          expect(Reflect.getOwnMetadata('tenant', users)).to.equal('acme');
          expect(Reflect.getOwnMetadata('path', users.constructor)).to.equal('/users');
        }
      });
    }
  }

  it("gives a mixin's metadata under the name that the member has on the wrapper", () => {
    const builder = new ContainerBuilder();
    builder.register(Users).withMixin(Reports, { rename: { export: 'download' } });
    const container = builder.build();
    for (const users of [container.resolve(Users), container.resolve(Users)]) {
      expect(['download', 'archive', 'export'].map((name) => Reflect.getMetadata('roles', users, name))).to.eql([
        ['auditor'],
        ['archivist'],
        undefined,
      ]);
      expect(Reflect.getMetadata('roles', Reflect.get(users, 'download'))).to.eql(['auditor']);
    }
  });

  it('gives the metadata of every part of a composed object, even through a second wrapper', () => {
    const composed = compose(new Users(), new Reports());
    for (const object of [composed, wrap(composed)]) {
      expect(Reflect.getMetadata('roles', object.export)).to.eql(['auditor']);
      expect(Reflect.getMetadata('roles', object, 'export')).to.eql(['auditor']);
      expect(Reflect.getMetadata('roles', object, 'remove')).to.eql(['admin']);
    }
  });

  it('gives the metadata of a registered function', () => {
    const handler = (): void => {};
    Reflect.defineMetadata('roles', ['admin'], handler);
    expect(Reflect.getMetadata('roles', wrap(handler))).to.eql(['admin']);
  });

  it("gives each of a factory's plain objects its own", () => {
    const names = ['first', 'second'];
    const builder = new ContainerBuilder();
    builder
      .registerFactory([], () => {
        const name = names.shift()!;
        const routes = { [name]() {} };
        Reflect.defineMetadata('roles', [name], routes, name);
        return routes;
      })
      .as(Object)
      .interceptedBy(passThrough);
    const container = builder.build();
    for (const name of [...names]) expect(Reflect.getMetadata('roles', container.resolve(Object), name)).to.eql([name]);
  });

  it('follows a method that replaces the first one', () => {
    const target = new Users();
    const users = wrap(target);
    users.remove();
    target.remove = target.list;
    expect(Reflect.getMetadata('roles', users.remove)).to.eql(['reader']);
  });
});

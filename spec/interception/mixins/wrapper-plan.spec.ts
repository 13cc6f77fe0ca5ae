import { inspect } from 'node:util';
import { expect } from 'chai';
import { buildSync } from 'esbuild';
import { instanceOwnerOf } from '../../../lib/protocol/instance-owner.js';
import { compose, mixinOf, type Invocation } from '../../../lib/entries/index.js';
import { partsOf } from '../../../lib/interception/mixins/parts.js';
import { planWrapper } from '../../../lib/interception/mixins/wrapper-plan.js';

describe('what wrappers tell the container', () => {
  class Host {
    outer() {
      return this.inner();
    }
    inner() {
      return 1;
    }
  }
  class Part {
    extra() {
      return 2;
    }
  }

  for (const classInterception of [false, true]) {
    it(`gives every invocation its own instance's owner, unseen (class interception: ${classInterception})`, () => {
      const mixins = [{ mixin: Part, options: {} }];
      const plan = planWrapper({ name: 'Host', implementation: Host, services: [], classInterception, mixins });
      for (const tenant of ['first tenant', 'second tenant']) {
        const owner = { tenant, isDisposed: () => false, onDisposed: () => () => {}, scopeValueIdentities: () => [] };
        const seen: Invocation[] = [];
        const interceptor = { intercept: (call: Invocation) => (seen.push(call), call.proceed()) };
        const host = new (plan.Class as typeof Host)();
        const wrapper = plan.wrap(host, [new Part()], [interceptor, interceptor], undefined, owner) as Host & Part;
        wrapper.outer();
        wrapper.extra();

        expect(seen).to.have.length(classInterception ? 6 : 4);
        for (const invocation of seen) {
          expect(instanceOwnerOf(invocation)).to.equal(owner);
          expect(instanceOwnerOf({ ...invocation })).to.equal(undefined);
          expect(inspect(invocation, { depth: 9 })).not.to.contain(tenant);
        }
      }
    });
  }

  it('names the objects directly behind a proxy, the host first, even once it is frozen', () => {
    const [host, part, last] = [new Host(), new Part(), {}];
    const inner = Object.freeze(compose(host, part));
    expect(partsOf(inner)).to.have.ordered.members([host, part]);
    expect(partsOf(compose(inner, last))).to.have.ordered.members([inner, last]);
  });

  it('knows the proxies of a second copy of Tenon', async () => {
    const { outputFiles } = buildSync({
      entryPoints: ['lib/interception/mixins/compose.ts'],
      bundle: true,
      format: 'esm',
      write: false,
    });
    const copy = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0]!.text)}`);
    const [host, part] = [new Host(), new Part()];
    const composed = copy.compose(host, part) as object;
    expect(partsOf(composed)).to.have.ordered.members([host, part]);
    expect(mixinOf(composed, Part)).to.equal(part);
  });

  it('names no parts for any other object, and reads none of its properties', () => {
    const refuse = () => expect.fail('A property was read.');
    const composed = compose(new Host(), new Part());
    const others = [
      new Host(),
      new Proxy({}, { get: refuse, has: () => true }),
      new Proxy({}, { get: refuse, has: refuse }),
      new Proxy(composed, {}),
      Object.create(composed) as object,
    ];
    for (const other of others) expect(partsOf(other)).to.equal(undefined);
  });
});

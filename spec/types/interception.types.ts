import { all, attribute, ContainerBuilder, type Interceptor, type Invocation, optional, token } from 'tenon-di';
import { Cache, CacheInterceptor, Retry, RetryInterceptor, TimingInterceptor } from 'tenon-di/interceptors';

const Audit = attribute<{ level: string }>('Audit');
const Marker = attribute('Marker');
const Enabled = attribute<boolean>('Enabled');
const IOrders = token<{ find(id: string): number }>('IOrders');
const IAspect = token<Interceptor>('IAspect');

@Marker()
class Orders {
  @Audit({ level: 'high' })
  @Enabled(false)
  @Retry({ attempts: 3, when: (error) => error instanceof RangeError })
  @Cache({
    seconds: 10,
    key(this: Orders, id: string) {
      return [this.tenant, id];
    },
  })
  find(id: string): number {
    return id.length;
  }

  // @ts-expect-error -- the value has the wrong type
  @Audit({ level: 1 })
  tenant = '';

  // @ts-expect-error -- the value is missing
  @Audit()
  save(): void {}

  // @ts-expect-error -- a marker is called too
  @Marker
  remove(): void {}
}

Audit.on(IOrders, 'find', { level: 'low' });
Audit.on('orders', 'anything', { level: 'low' });
Marker.on(Orders, 'save');
// @ts-expect-error -- the service has no such member
Audit.on(IOrders, 'fnid', { level: 'low' });
// @ts-expect-error -- seconds is missing
Cache.on(Orders, 'find', {});

export function levelOf(invocation: Invocation): string | undefined {
  // @ts-expect-error -- the member may lack the attribute
  void invocation.attribute(Audit).level;
  return invocation.attribute(Audit)?.level;
}

const builder = new ContainerBuilder();
builder.register(CacheInterceptor).singleton();
const orders = builder.register(Orders);
orders.interceptedBy(CacheInterceptor, RetryInterceptor, new TimingInterceptor(({ durationMs }) => durationMs));
orders.interceptedBy(IAspect, (invocation) => invocation.proceed(), { intercept: ({ proceed }) => proceed() });
orders.interceptedBy(optional(IAspect), all(IAspect));
// @ts-expect-error -- the class has no intercept method
orders.interceptedBy(Orders);
// @ts-expect-error -- the token is not for an interceptor
orders.interceptedBy(IOrders);

import { AppSetting, AppSettingsModule, attribute, BuildError, ContainerBuilder, parameter, token } from 'tenon-di';
import type { Interceptor } from 'tenon-di';

interface IPayments {
  charge(amount: number): string;
}
export const IPayments = token<IPayments>('IPayments');
export const Audit = attribute<{ topic: string }>('Audit');

class CardPayments implements IPayments {
  constructor(private readonly currency: AppSetting) {}

  charge(amount: number): string {
    return `card charged ${amount} ${this.currency.value}`;
  }
}

class UnitOfWork {
  dispose(): void {
    console.log('unit of work disposed');
  }
}

class Checkout {
  constructor(
    private readonly payments: IPayments,
    readonly work: UnitOfWork,
  ) {}

  @Audit({ topic: 'money' })
  pay(amount: number): string {
    return this.payments.charge(amount);
  }
}

const auditing: Interceptor = {
  intercept(invocation) {
    const topic = invocation.attribute(Audit)?.topic;
    console.log(`audit: ${String(invocation.method)} (${topic})`);
    return invocation.proceed();
  },
};

async function main(): Promise<void> {
  const builder = new ContainerBuilder();
  builder.registerModule(new AppSettingsModule({ CURRENCY: 'EUR' }));
  builder.register(CardPayments, [parameter('currency', AppSetting)]).as(IPayments);
  builder.register(UnitOfWork).scoped();
  builder.register(Checkout, [IPayments, UnitOfWork]).interceptedBy(auditing);
  {
    await using scope = builder.build().beginScope();
    console.log(scope.resolve(Checkout).pay(30));
  }

  const miswired = new ContainerBuilder();
  // @ts-expect-error: the list is in the wrong order
  miswired.register(Checkout, [UnitOfWork, IPayments]);
  try {
    miswired.build();
  } catch (error) {
    if (error instanceof BuildError) console.log(error.problems[0]?.code);
  }
}

export const finished = main();

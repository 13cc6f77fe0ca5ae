import { ContainerBuilder, lazy, token } from 'tenon-di';

export const IClock = token<Date>('IClock');
export const lazyClock = lazy(IClock);
export const builder = new ContainerBuilder();

// A program of its own, because reflect-metadata cannot be unloaded from the process that runs the specs.
import { ContainerBuilder } from 'tenon-di';
import { passThrough } from './wrapping.js';

class Plain {
  remove(): void {}
}
class SelfCalling {
  remove(): void {}
}

if ('getMetadata' in (Reflect as object)) throw new Error('reflect-metadata is loaded already.');
const builder = new ContainerBuilder();
builder.register(Plain).interceptedBy(passThrough);
builder.register(SelfCalling).interceptedBy(passThrough).enableClassInterception();
const container = builder.build();
const used = [Plain, SelfCalling].map((Class) => {
  const wrapper = container.resolve(Class);
  return { Class, wrapper, firstRead: wrapper.remove };
});

void import('reflect-metadata').then(() => {
  for (const { Class, wrapper, firstRead } of used) {
    Reflect.defineMetadata('roles', 'admin', Class.prototype.remove);
    const identity = wrapper.remove === firstRead ? 'the same function' : 'another function';
    console.log(`${Class.name}: ${Reflect.getOwnMetadata('roles', wrapper.remove)}, ${identity}`);
  }
});

import { compose, conformsTo, constant, ContainerBuilder, host, mixinOf, type Registration, token } from 'tenon-di';

declare function resolved<T, Instance>(registration: Registration<T, Instance>): T;

class Gun {
  private readonly state = 0;
  shoot(): 'bang' {
    return 'bang';
  }
}

class Camera {
  private readonly state = 0;
  shoot(): 'photo' {
    return 'photo';
  }
  zoom(factor: number): number {
    return factor;
  }
}

class Phone {
  #calls = 0;
  call(): number {
    return ++this.#calls;
  }
}

class Holster {
  constructor(
    readonly gun: Gun,
    readonly size: number,
  ) {}
}

const ICameraPhone = token<{ call(): number; zoom(factor: number): number }>('ICameraPhone');
const builder = new ContainerBuilder();

resolved(builder.register(Phone).withMixin(Camera)) satisfies Phone & Camera;
builder.register(Phone).withMixin(Camera).as(ICameraPhone, Phone, Camera);
// @ts-expect-error -- without the mixin there is no zoom
builder.register(Phone).as(ICameraPhone);

const omitted = builder.register(Phone).withMixin(Camera, { omit: ['zoom'] });
resolved(omitted).shoot() satisfies 'photo';
// @ts-expect-error -- it is omitted
resolved(omitted).zoom(2);
// @ts-expect-error -- the service needs what is omitted
omitted.as(ICameraPhone);

const renamed = resolved(builder.register(Gun).withMixin(Camera, { rename: { shoot: 'snap', zoom: 'magnify' } }));
[renamed.shoot(), renamed.snap(), renamed.magnify(2)] satisfies ['bang', 'photo', number];
// @ts-expect-error -- the old name is gone
renamed.zoom(2);
// @ts-expect-error -- the new name keeps the signature
renamed.magnify('2');

const both = resolved(builder.register(Phone).withMixin(Camera, { omit: ['zoom'], rename: { shoot: 'snap' } }));
both.snap() satisfies 'photo';
// @ts-expect-error -- it is omitted
both.zoom(2);

resolved(builder.register(Gun).withMixin(Camera, { prefer: 'host' })).shoot() satisfies 'bang';
resolved(builder.register(Gun).withMixin(Camera, { prefer: 'mixin' })).shoot() satisfies 'photo';
// @ts-expect-error -- the mixin's method shows
resolved(builder.register(Gun).withMixin(Camera, { prefer: 'mixin' })).shoot() satisfies 'bang';
// @ts-expect-error -- two private members of one name do not make the type `never`
resolved(builder.register(Gun).withMixin(Camera, { omit: ['shoot'] })) satisfies never;

// @ts-expect-error -- the mixin has no such member
builder.register(Gun).withMixin(Camera, { omit: ['shot'] });
// @ts-expect-error -- the mixin has no such member
builder.register(Gun).withMixin(Camera, { rename: { shot: 'snap' } });
// @ts-expect-error -- beside a right name, a misspelt one shows where the new name is used
resolved(builder.register(Gun).withMixin(Camera, { rename: { shoot: 'snap', zom: 'magnify' } })).magnify(2);
// @ts-expect-error -- there is no such side
builder.register(Gun).withMixin(Camera, { prefer: 'both' });

builder.register(Gun).withMixin(Holster, { dependencies: [host<Gun>(), constant(1)] });
// @ts-expect-error -- the list is in the wrong order
builder.register(Gun).withMixin(Holster, { dependencies: [constant(1), host<Gun>()] });

builder
  .register(Phone)
  .withMixin(Camera)
  // @ts-expect-error -- a hook gets the real instance, without the mixin
  .onActivated((phone) => phone.zoom(2));

const composed = compose(new Phone(), new Camera(), { close: () => true });
composed satisfies Phone & Camera & { close(): boolean };
// @ts-expect-error -- no part has it
composed.open();
// @ts-expect-error -- only objects are composed
compose(new Phone(), 7);

mixinOf(composed, Camera) satisfies Camera | undefined;
// @ts-expect-error -- the part may be absent
mixinOf(composed, Camera).zoom(2);

export function zoomIfPossible(thing: unknown): number {
  return conformsTo(thing, Camera) ? thing.zoom(2) : 1;
}

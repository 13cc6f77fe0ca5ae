import { BuildError, ContainerBuilder, mixinOf, token } from 'tenon-di';

class Device {
  switchOn(): string {
    return 'on';
  }
}

class Camera extends Device {
  shoot(): string {
    return 'click';
  }
}

class MobilePhone extends Device {
  call(): string {
    return 'ring';
  }
}

class CameraPhone {}

class Gun {
  shoot(): string {
    return 'bang';
  }
}

export function cameraPhone(): void {
  const ICameraPhone = token<Camera & MobilePhone>('ICameraPhone');
  const builder = new ContainerBuilder();
  // Both have `switchOn`, but from a common base, which is no conflict.
  builder.register(CameraPhone).withMixin(Camera).withMixin(MobilePhone).as(ICameraPhone);
  const phone = builder.build().resolve(ICameraPhone);
  console.log(`  ${phone.switchOn()}, ${phone.shoot()}, ${phone.call()}`);
}

export function gunCamera(): void {
  const unsettled = new ContainerBuilder();
  unsettled.register(Gun).withMixin(Camera);
  try {
    unsettled.build();
  } catch (error) {
    if (!(error instanceof BuildError)) throw error;
    console.log(error.message.replace(/^(?=.)/gm, '  '));
  }

  const IGunCamera = token<Gun & { photograph(): string }>('IGunCamera');
  const builder = new ContainerBuilder();
  builder
    .register(Gun)
    .withMixin(Camera, { rename: { shoot: 'photograph' } })
    .as(IGunCamera);
  const gun = builder.build().resolve(IGunCamera);
  console.log(`  renamed: ${gun.shoot()}, ${gun.photograph()}; the camera itself: ${mixinOf(gun, Camera)?.shoot()}`);
}

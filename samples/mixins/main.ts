import { cameraPhone, gunCamera } from './devices.js';
import { namingConvention, oneWindow } from './joining.js';
import { trackedPerson, twoCats } from './state.js';
import { trait } from './trait.js';

const tour = {
  'Two cats, of which one is fed': twoCats,
  'An interceptor sees the properties of host and mixin': trackedPerson,
  "A user's window and an engine's window": oneWindow,
  'A camera phone from two mixins with a common base': cameraPhone,
  'A gun and a camera both shoot': gunCamera,
  'A trait that builds on its host': trait,
  'Three objects composed for a naming convention': namingConvention,
};

for (const [title, show] of Object.entries(tour)) {
  console.log(`${title}:`);
  show();
}

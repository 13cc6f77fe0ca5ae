import { wire as wireInversify } from './inversify.js';

export function wire(app) {
  return wireInversify(app, { jitless: false });
}

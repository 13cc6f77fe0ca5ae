export { bindToInversify } from './bind-to-inversify.js';
export { InversifyModule, type InversifyModuleOptions } from './inversify-module.js';
export { tagged } from './keys.js';

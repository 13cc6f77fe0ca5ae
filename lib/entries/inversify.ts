export { bindToInversify } from '../inversify/bind-to-inversify.js';
export { InversifyModule, type InversifyModuleOptions } from '../inversify/inversify-module.js';
export { tagged } from '../inversify/keys.js';

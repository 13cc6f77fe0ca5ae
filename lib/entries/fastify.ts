export { handle } from '../web/fastify/handle.js';
export { scopeOf, tenonPlugin, type TenonPluginOptions } from '../web/fastify/plugin.js';

export { handle } from './handle.js';
export { scopeOf, tenonPlugin, type TenonPluginOptions } from './plugin.js';

export { ambient, currentScope, runInScope } from './ambient.js';

export { ambient, currentScope, runInScope } from '../ambient/ambient.js';

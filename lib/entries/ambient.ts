export { ambient, currentScope, currentValue, runInScope, type Ambient } from '../ambient/ambient.js';

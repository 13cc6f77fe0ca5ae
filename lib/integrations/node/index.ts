export { ambient, currentScope, runInScope } from '../ambient/ambient.js';
export { settingsFile } from './settings-file.js';

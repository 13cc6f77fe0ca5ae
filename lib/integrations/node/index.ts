export { ambient, currentScope, runInScope } from '../ambient/ambient.js';
export { environment } from './environment.js';
export { settingsFile } from './settings-file.js';

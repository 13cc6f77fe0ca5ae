export { ambient, currentScope, runInScope } from './ambient.js';
export { settingsFile } from './settings-file.js';

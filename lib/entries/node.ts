export { ambient, currentScope, runInScope } from '../ambient/ambient.js';
export { environment } from '../settings/sources/environment.js';
export { settingsFile } from '../settings/sources/settings-file.js';

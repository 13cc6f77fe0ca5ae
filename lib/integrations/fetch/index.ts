export { withScope, type WithScopeOptions } from './with-scope.js';

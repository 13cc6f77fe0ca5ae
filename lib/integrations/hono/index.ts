export { handle } from './handle.js';
export { requestScope, scopeOf, type RequestScopeOptions } from './request-scope.js';

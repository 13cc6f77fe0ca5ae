export { handle } from '../web/hono/handle.js';
export { requestScope, scopeOf, type RequestScopeOptions } from '../web/hono/request-scope.js';

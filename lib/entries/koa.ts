export { handle } from '../web/koa/handle.js';
export { requestScope, scopeOf, type RequestScopeOptions } from '../web/koa/request-scope.js';

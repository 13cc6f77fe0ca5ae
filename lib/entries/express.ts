export { handle, handleError } from '../web/express/handle.js';
export { requestScope, scopeOf, type RequestScopeOptions } from '../web/express/request-scope.js';

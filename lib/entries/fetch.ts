export { withScope, type WithScopeOptions } from '../web/fetch/with-scope.js';

export { ChildScope } from '../react/child-scope.js';
export { ScopeProvider, useScope } from '../react/scope-provider.js';
export { useService } from '../react/use-service.js';

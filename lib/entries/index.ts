export { anyKey, token } from '../services/service.js';
export type { Constructor, Service, Token } from '../services/service.js';
export {
  all,
  argument,
  constant,
  factory,
  fields,
  forwardRef,
  host,
  index,
  keyed,
  lazy,
  meta,
  named,
  optional,
  owned,
  parameter,
  serviceKey,
} from '../services/dependency.js';
export type {
  AsyncIndex,
  Dependency,
  Factory,
  Index,
  Lazy,
  Meta,
  Owned,
  Relationship,
  ResolveParameters,
} from '../services/dependency.js';
export { BuildError, TenonError } from '../services/errors.js';
export type { ErrorCode, Problem } from '../services/errors.js';

export type { Lifetime } from '../lifetimes/lifetime.js';

export type { Parameter, ParameterRule, Registry } from '../parameters/rule.js';
export { AppSetting } from '../settings/app-setting.js';
export { setting } from '../settings/setting.js';

export { attribute } from '../interception/attribute.js';
export type { Attribute } from '../interception/attribute.js';
export type { Interceptor, Invocation, Member } from '../interception/interceptor.js';

export { compose } from '../interception/mixins/compose.js';
export type { MixinOptions } from '../interception/mixins/options.js';
export { conformsTo, mixinOf } from '../interception/mixins/parts.js';

export { AppSettingsModule } from '../settings/app-settings-module.js';
export { TypedSettingsModule } from '../settings/typed-settings-module.js';
export { ContainerBuilder } from '../container/builder.js';
export { Module, Scope } from '../container/contracts.js';
export type { BuildOptions, Container, ModuleLike, WiredFactories } from '../container/contracts.js';
export type { Graph, GraphEdge, GraphNode, Warning } from '../container/graph-data.js';
export { NamedParametersModule } from '../container/registering/named-parameters-module.js';
export type { Registration, RegistrationDefaults, ScannedRegistrations } from '../container/registration.js';

export { toDot } from '../diagnostics/dot.js';
export { toMermaid } from '../diagnostics/mermaid.js';
export { subgraph } from '../diagnostics/subgraph.js';
export type { SubgraphOptions } from '../diagnostics/subgraph.js';
export { toText } from '../diagnostics/text.js';

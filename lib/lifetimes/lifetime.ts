/** How long an instance is shared: not at all, within a scope, or within the container. */
export type Lifetime = 'transient' | 'scoped' | 'singleton';

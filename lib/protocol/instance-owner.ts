/** What the ready interceptors may ask the container about the instance that a call is for. */
export interface InstanceOwner {
  /** Whether the disposal of the instance's scope has reached the instance. */
  isDisposed(): boolean;
  /** Calls the listener once, when `isDisposed` turns true. The result removes the listener. */
  onDisposed(listener: () => void): () => void;
  /**
   * Objects whose identities stand for the scope values that the instance can see during this call. Two calls may share
   * a result only if they get the same objects. The list is empty if the instance depends on no scope value.
   */
  scopeValueIdentities(): readonly object[];
  /** Whether a child scope made the instance's registration, of which each such scope then has its own. */
  isRegisteredInChildScope(): boolean;
  /** Whether the registration's name and this key are too little to tell it from the others. Only 0.2 asks. */
  hasNamesake(key: unknown): boolean;
  /**
   * Since 0.3: what tells the registration from the others of its name under this key, in every process. The list is
   * empty if there are no others, and it is `undefined` if nothing tells them apart.
   */
  qualifiers?(key: unknown): readonly string[] | undefined;
  /** Since 0.3: logs that the method's results are not shared between scopes, unless the build has said so. */
  reportUnshared?(method: string | symbol): void;
}

/** The key of the method by which a scope, of any copy of Tenon, gives the identities of its values. */
export const identitiesKey = /* @__PURE__ */ Symbol.for('tenon-di.scopeValueIdentities');

/** The key under which an invocation gives its `InstanceOwner`. */
export const instanceOwnerKey: unique symbol = /* @__PURE__ */ Symbol.for('tenon-di.instanceOwner');

/** It is `undefined` for an invocation that no container made, such as one in a unit test. */
export function instanceOwnerOf(invocation: object): InstanceOwner | undefined {
  return (invocation as { [instanceOwnerKey]?: InstanceOwner })[instanceOwnerKey];
}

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
  /** Whether the container has another intercepted registration of the same name under this key, or under none. */
  hasNamesake(key: unknown): boolean;
}

/** The key under which an invocation gives its `InstanceOwner`. */
export const instanceOwnerKey: unique symbol = /* @__PURE__ */ Symbol.for('tenon-di.instanceOwner');

/** It is `undefined` for an invocation that no container made, such as one in a unit test. */
export function instanceOwnerOf(invocation: object): InstanceOwner | undefined {
  return (invocation as { [instanceOwnerKey]?: InstanceOwner })[instanceOwnerKey];
}

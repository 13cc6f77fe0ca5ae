/**
 * Where a web adapter keeps a request's scopes: on Node's request, or on Hono's context. It is a property because a
 * WeakMap entry for each request weighs on the garbage collector, and it is registered so that `handle` and `scopeOf`
 * work in a plug-in that has its own copy of Tenon.
 *
 * It holds an `Exchange`. Each copy calls the others' leases, so `Lease` and `NodeLease` keep their public members for
 * good, and code that may meet another copy's lease can count on no new one.
 */
export const exchangeKey: unique symbol = /* @__PURE__ */ Symbol.for('tenon-di.exchange');

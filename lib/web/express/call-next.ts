import { setImmediate } from 'node:timers';
import type { NextFunction, Request, Response } from 'express';
import { isAnswering, type NodeLease } from '../shared/node-lease.js';

// A router also pauses for a turn after each hundred layers, and shows no sign of that.
const turnsWithoutProgress = 3;

/**
 * Calls `next`, and keeps the scope open until Express has reached the handler that comes next. Express takes a turn
 * of the event loop to leave each router, so a response that is already under way could end before it gets there.
 */
export function callNext(
  lease: NodeLease,
  request: Request,
  response: Response,
  next: NextFunction,
  outcome: unknown,
): void {
  if (lease.isResponding && !isAnswering(response)) return next(outcome);
  lease.hold();
  try {
    next(outcome);
  } finally {
    releaseWhenSettled(lease, request, turnsWithoutProgress);
  }
}

function releaseWhenSettled(lease: NodeLease, request: Request, turnsLeft: number): void {
  if (turnsLeft === 0) return lease.release();
  // Each router puts its own `next` on the request, and puts the outer one back as the request leaves it.
  const { next } = request;
  setImmediate(() => releaseWhenSettled(lease, request, request.next === next ? turnsLeft - 1 : turnsWithoutProgress));
}

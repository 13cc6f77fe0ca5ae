import type { Interceptor, Member } from './interceptor.js';

/** An interceptor that `registerInterceptor` has made answerable for some marks of one instance. */
export class Assignment {
  constructor(
    readonly interceptor: Interceptor,
    readonly handlesAttributes: readonly object[],
    /** Whether the interceptor is asked about this member of this real object at all. */
    readonly covers: (member: Member, part: object) => boolean,
  ) {}
}

/** What a wrapper has for each of its interceptors. */
export type Attached = Interceptor | Assignment;

// Faults that release 0.1.0 had, and how a search shows each. One fault hides the next, so each search uses few features.
import type * as programs from './programs.js';
import type { Feature } from './tenon.js';

export const releaseCommit = 'a59f9ad';

export interface Fault {
  programs: keyof typeof programs;
  features: Feature[];
  /** Whether it shows only between a cold and a warm container. Other faults need just one run of each program. */
  needsWarm?: boolean;
  /** What the report of this fault says. */
  sign: RegExp;
}

const undisposed = (form: string) =>
  new RegExp(String.raw`: (s0\.\d)#\d+ (outlived the disposal|was disposed 0 times)[^]* \1 = ${form}`);

export const releasedFaults: Record<string, Fault> = {
  'of concurrent first requests, a later one fails with async-required': {
    programs: 'serverPrograms',
    features: ['interceptors'],
    sign: /resolveAsync\(\w\) may fail with \[\], not async-required/,
  },
  "a child's disposer may read its parent's lazy in the first request, but not in later ones": {
    programs: 'closingPrograms',
    features: ['usesHandles'],
    needsWarm: true,
    sign: /\(warm\) differ[^]*\nThen [^]*use a lazy of \w+ gives[^]*\nBut [^]*use a lazy of \w+ fails: scope-disposed/,
  },
  'a pooled object is released by its first request only': {
    programs: 'serverPrograms',
    features: ['pooled'],
    sign: undisposed('pooled'),
  },
  'a request disposes a singleton that its factory composed': {
    programs: 'serverPrograms',
    features: ['compose'],
    sign: /: (s0\.\d)#\d+ was disposed [1-9]\d* times, not 0[^]* \1 = .* singleton /,
  },
  'only the first part of a composition is disposed': {
    programs: 'serverPrograms',
    features: ['compose'],
    sign: undisposed('compose'),
  },
  'under class interception, an interceptor is disposed before the instance that calls it': {
    programs: 'serverPrograms',
    features: ['interceptors', 'classInterception'],
    sign: /should be disposed before \S+interceptors\S+ which it depends on/,
  },
  'a disposer that disposes its own scope never ends': {
    programs: 'closingPrograms',
    features: ['disposesScope'],
    sign: /dispose\(\) hangs/,
  },
  "a decorator's argument cannot be passed at resolve": {
    programs: 'broadPrograms',
    features: ['argument'],
    sign: /not unknown-parameter/,
  },
};

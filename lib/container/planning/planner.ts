export type { Planned } from './graph.js';

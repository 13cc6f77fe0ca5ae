export { planDependency, planOnDemand, planRegistrations } from '../plans.js';
export type { Planned } from './graph.js';

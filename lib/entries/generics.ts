export { GenericsModule } from '../generics/generics-module.js';
export { generic, typeArgument } from '../generics/tokens.js';
export type { TypeArgument } from '../generics/tokens.js';
export type { GenericFact } from '../generics/facts.js';

export { jit } from '../jit/jit.js';

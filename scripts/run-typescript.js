// Preload this file to run specs and samples straight from the TypeScript source.
import { register } from 'node:module';

register('ts-node/esm', import.meta.url);
register('./resolve-source.js', import.meta.url);

// Preload this file to run specs and samples straight from the TypeScript source.
import { register } from 'node:module';

process.setSourceMapsEnabled(true);
register('./support/typescript-hooks.js', import.meta.url);

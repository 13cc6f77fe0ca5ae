import { entryUrl } from '../tenon-build.js';
import { wire as wireWith } from './tenon.js';

const { jit } = await import(entryUrl('jit'));

export const wire = (app) => wireWith(app, { compiler: jit });

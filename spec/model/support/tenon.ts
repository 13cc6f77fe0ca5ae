// The build under test, and the features that the programs may use.
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const { MODEL_BUILD, MODEL_WITHOUT = '' } = process.env;

export const tenon: typeof import('tenon-di') = await import(
  MODEL_BUILD ? pathToFileURL(resolve(MODEL_BUILD, 'dist/index.js')).href : 'tenon-di'
);

const featuresSince020 = [
  'fields',
  'meta',
  'parameter',
  'onlyIf',
  'hookNeeds',
  'onStopping',
  'severalTags',
  'functionForm',
] as const;

export const features = [
  ...featuresSince020,
  'interceptors',
  'classInterception',
  'mixins',
  'pooled',
  'compose',
  'keyedComposite',
  'argument',
  'usesHandles',
  'disposesScope',
  'closingRules',
] as const;

export type Feature = (typeof features)[number];

const leftOut = new Set<string>([
  ...MODEL_WITHOUT.split(',').filter(Boolean),
  ...('fields' in tenon ? [] : featuresSince020),
]);
for (const name of leftOut) {
  if (!features.includes(name as Feature)) throw new Error(`MODEL_WITHOUT takes ${features.join(', ')}, not ${name}.`);
}

export const uses = (feature: Feature) => !leftOut.has(feature);
export const usesEveryFeature = leftOut.size === 0;

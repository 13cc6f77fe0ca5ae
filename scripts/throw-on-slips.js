// Preloaded into each sample and each example of the docs, so that all of them build under `warnings: 'throw'`.
import { ContainerBuilder } from 'tenon-di';

const { prototype } = ContainerBuilder;
const buildAsAsked = prototype.build;

prototype.build = function build(options) {
  try {
    return buildAsAsked.call(this, { ...options, warnings: 'throw' });
  } catch (error) {
    // The program may catch the error, to show some other problem, and must fail all the same.
    if (error.problems?.some(({ code }) => code === 'suspect-wiring')) {
      console.error(error.message);
      process.exitCode = 1;
    }
    throw error;
  }
};

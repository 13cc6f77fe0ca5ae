// Compares the container with the naive interpreter in support/ on random programs. See README.md.
import { describeSearches } from './support/searches.js';

describeSearches('part');

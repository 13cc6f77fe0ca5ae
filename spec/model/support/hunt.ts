// The child process of teeth.ts: searches for the fault named on the command line, and prints the findings.
import * as kinds from './programs.js';
import { releasedFaults } from './released-faults.js';
import { search } from './search.js';
import { coldAndWarm, oneWay } from './ways.js';

const { programs, sign, needsWarm } = releasedFaults[process.argv[2]!]!;
const isWanted = (report: string) => sign.test(report);
const ways = needsWarm ? coldAndWarm : oneWay;
const shrinks = !!process.env.MODEL_VERBOSE;
const { drawn, report } = await search({ programs: kinds[programs](), ways, runs: 1000, isWanted, shrinks });
console.log(JSON.stringify({ drawn, report }));

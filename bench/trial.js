// One measurement: node --expose-gc bench/trial.js <scenario> <contender>
import { scenarios } from './scenarios.js';

const [scenario, contender] = process.argv.slice(2);
process.stdout.write(String(await scenarios[scenario].measure(contender)));

// npm run bench -- [suite...] [--runs 3]
// Prints Markdown tables to stdout and progress to stderr.
import { parseArgs } from 'node:util';
import { genome } from './genome.js';
import { describeMethod, formatStandings } from './markdown.js';
import { runRace, type Race } from './race.js';

/** A suite makes its inputs, and returns the races to run on them. */
const SUITES: Record<string, () => Race[]> = { genome };

const { values, positionals } = parseArgs({
  options: { runs: { type: 'string', default: '3' } },
  allowPositionals: true,
});
const suites = positionals.length > 0 ? positionals : Object.keys(SUITES);

if (!/^[1-9]\d*$/.test(values.runs) || !suites.every((name) => Object.hasOwn(SUITES, name))) {
  console.error(`usage: npm run bench -- [${Object.keys(SUITES).join('|')}]... [--runs N]`);
  process.exit(2);
}

const rounds = Number(values.runs);
console.log(describeMethod(rounds));
for (const name of suites) {
  for (const race of SUITES[name]()) console.log(`\n${formatStandings(runRace(race, rounds))}`);
}

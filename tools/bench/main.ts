// npm run bench -- [suite...] [--runs 3] [--screen-reads 10000000] [--extent-megabytes 850]
//                  [--human-copies 48]
// Prints Markdown tables to stdout and progress to stderr.
import { parseArgs } from 'node:util';
import { accuracy } from './accuracy.js';
import { annotation } from './annotation.js';
import { bands } from './bands.js';
import { cores } from './cores.js';
import { design } from './design.js';
import { extents, STANDARD_MEGABYTES } from './extents.js';
import { genome } from './genome.js';
import { human, STANDARD_COPIES } from './human.js';
import { changes } from './large-changes.js';
import { long, pacbio } from './long.js';
import { describeMethod, formatStandings } from './markdown.js';
import { network } from './network.js';
import { plan } from './plan.js';
import { runRace, type Race } from './race.js';
import { scale } from './scale.js';
import { screen } from './screen.js';
import { lanes, sheet } from './sheet.js';
import { STANDARD_READS } from './simulated-screen.js';
import { size } from './size.js';
import { startup } from './startup.js';
import { strains } from './strains.js';

/** A suite makes its inputs, and returns the races to run on them. */
const SUITES: Record<
  string,
  (sizes: { screenReads: number; extentMegabytes: number; humanCopies: number }) => Race[]
> = {
  genome,
  accuracy,
  strains,
  long,
  pacbio,
  changes,
  annotation,
  scale,
  size,
  human,
  sheet,
  lanes,
  cores,
  network,
  bands,
  startup,
  screen,
  design,
  extents,
  plan,
};

const { values, positionals } = parseArgs({
  options: {
    runs: { type: 'string', default: '3' },
    'screen-reads': { type: 'string', default: String(STANDARD_READS) },
    'extent-megabytes': { type: 'string', default: String(STANDARD_MEGABYTES) },
    'human-copies': { type: 'string', default: String(STANDARD_COPIES) },
  },
  allowPositionals: true,
});
const suites = positionals.length > 0 ? positionals : Object.keys(SUITES);

const wholeNumbers = Object.values(values).every((value) => /^[1-9]\d*$/.test(value));
if (!wholeNumbers || !suites.every((name) => Object.hasOwn(SUITES, name))) {
  console.error(
    `usage: npm run bench -- [${Object.keys(SUITES).join('|')}]... [--runs N] [--screen-reads N] [--extent-megabytes N] [--human-copies N]`,
  );
  process.exit(2);
}

const rounds = Number(values.runs);
const sizes = {
  screenReads: Number(values['screen-reads']),
  extentMegabytes: Number(values['extent-megabytes']),
  humanCopies: Number(values['human-copies']),
};
console.log(describeMethod(rounds));
for (const name of suites) {
  for (const race of SUITES[name](sizes))
    console.log(`\n${formatStandings(runRace(race, rounds))}`);
}

import assert from 'node:assert/strict';
import { sql } from '../../../dist/api.js';
import { makeLanes } from '../../../dist/formats/reads/lanes.js';
import { ALL_SLICES } from '../../../dist/index/bands.js';
import { genomeParameters } from '../../../dist/index/genome-index.js';
import { addGenomePostings } from '../../../dist/index/genome-postings.js';
import { packSlices } from '../../../dist/index/packed-slice.js';
import { PostingCollector } from '../../../dist/index/postings.js';
import { KnownVariants } from '../../../dist/query/genome/prepare/known-variants.js';
import { queryParameters } from '../../../dist/query/genome/options.js';
import { ReadGroups } from '../../../dist/query/genome/read-groups.js';
import { runSample } from '../../../dist/query/genome/run-sample.js';
import { loadScope } from '../../../dist/query/genome/scope.js';
import { BinStore } from '../../../dist/runtime/bin-store.js';
import { withRunner } from '../../../dist/runtime/start-runner.js';
import { Genome, GENOME_MARGIN } from '../../../dist/seq/genome.js';
import { useFolder } from '../../support/folder.js';
import { packGenome } from '../../support/packed-genome.js';
import {
  applyMutations,
  pairedFastq,
  plantMutations,
  randomBases,
  seededRandom,
  shotgunPairs,
} from '../../support/simulate.js';

const SPAN = 2 ** 19;

/** A real contig at position `start`, after many whose memory is never touched. */
function genomeWithContigAt(bases, start) {
  const { data } = packGenome(bases);
  const room = start - GENOME_MARGIN;
  const spans = Array.from({ length: Math.ceil(room / SPAN) }, (_, i) =>
    Math.min(SPAN, room - i * SPAN),
  );
  const packed = new Int32Array(room / 16 + data.packed.length);
  packed.set(data.packed, room / 16);
  const empty = spans.map((span, i) => ({ name: `empty${i}`, length: span - 1 }));
  return new Genome({ ...data, packed, contigs: [...empty, ...data.contigs] });
}

function slicesOfLastContig(genome, parameters) {
  const share = { from: genome.starts.at(-1), to: genome.end, slices: ALL_SLICES };
  const collector = new PostingCollector();
  addGenomePostings(genome, parameters, collector, share);
  return packSlices(collector);
}

/** Skips the regions that lie wholly in the empty contigs, which would take minutes. */
function nearLastContig(runner, genome) {
  const run = (stage, { inputs, ...rest }) =>
    runner.run(stage, {
      ...rest,
      inputs: rest.from ? [...inputs].filter(({ to }) => to > genome.starts.at(-1)) : inputs,
    });
  return Object.create(runner, { run: { value: run } });
}

describe('a genome of over 2^32 bases', () => {
  const folder = useFolder();
  const random = seededRandom(9);
  const bases = randomBases(random, 12_000);
  const mutations = plantMutations(random, bases.slice(0, 8000), 200);
  const mutant = applyMutations(bases.slice(0, 9000) + bases.slice(9700), mutations);
  const pairs = shotgunPairs(random, mutant, { depth: 30, errorRate: 0.003 });

  async function resultsAt(start, extra) {
    const genome = genomeWithContigAt(bases, start);
    const index = { parameters: genomeParameters(2 ** 32, {}) };
    const db = folder.fresh('.sqlite');
    const targets = folder.write(`c0\t0\t${bases.length}\n`);
    const options = { db, threads: 1, keepMatches: true, duplicates: 'mark', targets, ...extra };
    const parameters = queryParameters(options);
    const job = {
      ...{ options, parameters, index, genome, memory: { records: 0 } },
      resources: {
        loaded: { genome: genome.data, slices: slicesOfLastContig(genome, index.parameters) },
      },
      features: { contigs: [], warnings: [] },
      scope: await loadScope(genome, parameters),
      known: await KnownVariants.load(genome, parameters),
    };
    const lanes = makeLanes(...pairedFastq(pairs).map((text) => folder.write(text)));
    const input = { name: 's', lanes, groups: new ReadGroups('s', 1) };
    await withRunner(options, (runner) =>
      runSample({ ...job, runner: nearLastContig(runner, genome) }, input),
    );
    const results = {};
    for (const view of ['variants', 'consensus', 'matches', 'coverage', 'breakpoints'])
      results[view] = await sql({ db, query: `SELECT * FROM ${view} WHERE contig = 'c0'` });
    return results;
  }

  for (const [name, start, extra] of [
    ['across 2^31', 2 ** 31 - 4096, {}],
    ['across 2^32, diploid and recalibrated,', 2 ** 32 - 4096, { ploidy: 2, recalibrate: true }],
  ]) {
    it(`gives a contig ${name} the results that it has alone`, async () => {
      const results = await resultsAt(start, extra);
      const small = results.variants.filter(({ filter, pos }) => filter === 'PASS' && pos < 8500);
      assert.deepEqual(
        small.map(({ pos, ref, alt }) => ({ pos, ref, alt })),
        mutations,
      );
      assert.equal(results.breakpoints.filter(({ kind }) => kind === 'deletion').length, 2);
      assert.deepEqual(results, await resultsAt(GENOME_MARGIN, extra));
    });
  }

  it('counts more than 2^32 records in a bin', () => {
    const store = new BinStore(1, Infinity, folder.path());
    const [bins, counts, offsets] = [[0], [2 ** 31], [0, 0]].map((list) => Uint32Array.from(list));
    for (let run = 0; run < 3; run++)
      store.add({ bins, counts, offsets, bytes: new Uint8Array(0) });
    assert.equal(store.counts[0], 3 * 2 ** 31);
  });
});

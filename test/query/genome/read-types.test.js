import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { query, sql } from '../../../dist/api.js';
import { makeLanes } from '../../../dist/formats/reads/lanes.js';
import { MAX_WHOLE_BASES } from '../../../dist/formats/reads/read-batch.js';
import { PIECE_BASES } from '../../../dist/formats/reads/read-pieces.js';
import { loadJob } from '../../../dist/query/genome/job.js';
import { queryParameters } from '../../../dist/query/genome/options.js';
import { ReadGroups } from '../../../dist/query/genome/read-groups.js';
import { runSample } from '../../../dist/query/genome/run-sample.js';
import { pickPostings } from '../../../dist/query/genome/small-input.js';
import { withRunner } from '../../../dist/runtime/start-runner.js';
import { useFolder } from '../../support/folder.js';
import { addErrors, simulateLongReads } from '../../support/long-reads.js';
import { indexOf, queryFiles } from '../../support/samples.js';
import {
  between,
  fasta,
  fastq,
  interleavedFastq,
  pairedFastq,
  randomBases,
  reverseComplement,
  seededRandom,
  shotgunPairs,
  substitute,
  tile,
} from '../../support/simulate.js';
import { stored } from '../../support/staged-jobs.js';

describe('the read type', () => {
  const folder = useFolder();
  const random = seededRandom(18);
  const genome = randomBases(random, 12_000);
  const strain = substitute(genome, 3000, 6000, 9000);
  const recipe = { depth: 8, meanLength: 2500, errors: [0.01, 0.02] };
  const long = [...simulateLongReads(strain, recipe, random)];
  const short = tile(strain, 100, 20);
  const amplicons = (rate) =>
    Array.from({ length: 60 }, (_, i) =>
      addErrors(strain.slice(150 * i, 150 * i + between(random, 380, 420)), rate, random),
    );
  const asFasta = (reads) => fasta(Object.fromEntries(reads.map((bases, i) => [`s${i}x`, bases])));
  const sam = (rows) =>
    '@HD\tVN:1.6\n' +
    rows
      .map(([name, flag, bases]) => `${name}\t${flag}\t*\t0\t0\t*\t*\t0\t0\t${bases}\t*\n`)
      .join('');
  let index;
  before(async () => (index = await indexOf(folder, { genome })));

  const write = (texts) => [texts].flat().map((text) => folder.write(text));
  const run = (texts, options) => queryFiles(folder, { index, reads: write(texts), ...options });
  const column = async (sample, text) =>
    (await sample.rows(text)).map((row) => Object.values(row)[0]);

  const CASES = {
    'deep long FASTA': ['long', () => asFasta(long.map(({ bases }) => bases))],
    'contigs and scraps': ['assembly', () => asFasta([strain, ...tile(strain, 70, 900)])],
    'many contigs': ['assembly', () => asFasta(tile(strain, 1050, 1000))],
    'amplicons with nanopore names': ['long', () => fastq(amplicons(0), (i) => `r${i}x runid=ab`)],
    'unnamed amplicons with many gaps': ['long', () => fastq(amplicons(0.08))],
    'unnamed amplicons with the gaps of Ion Torrent': ['short', () => fastq(amplicons(0.015))],
  };
  for (const [what, [type, text]] of Object.entries(CASES)) {
    it(`of ${what} is ${type}`, async () => {
      const sample = await run(text());
      assert.equal(sample.readType, type);
      assert.deepEqual(await column(sample, 'SELECT read_type FROM samples'), [type]);
    });
  }

  it('must be one for all lanes, unless a lane is too small to tell', async () => {
    await assert.rejects(
      run([fastq(short), fastq(long)]),
      /has long reads, but those of .* are short/,
    );
    await assert.rejects(
      run([fastq(long), fastq(short)]),
      /has short reads, but those of .* are long/,
    );
    assert.equal((await run([fastq(long), fastq(short.slice(0, 5))])).readType, 'long');
  });

  it('cannot be long for pairs', async () => {
    const pairs = shotgunPairs(random, strain, { depth: 1 });
    const [reads, mates] = pairedFastq(pairs);
    const refusal = { code: 'BAD_USAGE', message: /takes no mates/ };
    await assert.rejects(run(reads, { mates: write(mates), readType: 'assembly' }), refusal);
    await assert.rejects(run(interleavedFastq(pairs), { readType: 'long' }), refusal);
  });

  it('stays short beside a stray, whose start is mapped and counted', async () => {
    const pairs = shotgunPairs(random, strain, { depth: 3 });
    const inputs = (stray) => {
      const all = [[stray, pairs[0][1]], ...pairs];
      const [reads, mates] = pairedFastq(all);
      const rows = all.flatMap((pair, i) => pair.map((bases, mate) => [i, 77 + 64 * mate, bases]));
      return [
        [fastq([stray, ...short])],
        [reads, { mates: write(mates) }],
        [interleavedFastq(all)],
        [sam(rows)],
      ];
    };
    for (const input of inputs(strain.repeat(3))) {
      const sample = await run(...input);
      assert.deepEqual([sample.readType, sample.matched], ['short', sample.reads]);
      const text = "SELECT message FROM warnings WHERE code = 'long_reads_cut'";
      assert.match((await column(sample, text))[0], /but 1 of \d+ had over 1,000 bases/);
    }
  });

  it("is each sample's own in a sheet, also side by side", async () => {
    const files = write([fastq(long), fastq(short), asFasta([strain]), fastq(long)]);
    const sampleSheet = folder.write(
      `sample,reads\n${files.map((file, i) => `s${i},${file}\n`).join('')}`,
    );
    const results = [];
    for (const threads of [1, 2]) {
      const db = folder.fresh('.sqlite');
      const samples = await query({ index, sampleSheet, db, threads, minDepth: 6 });
      assert.deepEqual(
        samples.map(({ readType }) => readType),
        ['long', 'short', 'assembly', 'long'],
      );
      results.push(await sql({ db, query: 'SELECT sample, read_type, covered FROM samples' }));
    }
    assert.deepEqual(results[0], results[1]);
  });

  it('stores the same of long reads from disk, from picked postings or from a work folder', async () => {
    const lanes = makeLanes(write(fastq(long)));
    async function storedWith({ workDir, paged, picks }) {
      const options = { index, db: folder.fresh('.sqlite'), threads: 1, workDir };
      const memory = { threads: 1, records: paged ? 0 : Infinity, paged };
      const { reusedChunks } = await withRunner(options, async (runner) => {
        const job = await loadJob({
          runner,
          options,
          memory,
          parameters: queryParameters(options),
        });
        const picked = picks && (await pickPostings(lanes, job.index, 1e9, { threads: 1 }));
        if (picked) job.resources.loaded.slices = picked.slices;
        return runSample(job, { name: 's', lanes, groups: new ReadGroups('s', 1) });
      });
      return [stored(options), reusedChunks > 1];
    }
    const workDir = folder.fresh();
    const [expected] = await storedWith({ workDir });
    assert.deepEqual(await storedWith({ workDir }), [expected, true]);
    for (const way of [{ paged: { memory: 200_000, batches: 3 } }, { picks: true }])
      assert.deepEqual(await storedWith(way), [expected, false]);
  });

  it('calls a contig in pieces as it does the whole, whatever lies at the cut', async () => {
    const changed =
      strain.slice(0, 4000) +
      strain.slice(4005, 7000) +
      randomBases(random, 300) +
      strain.slice(7000);
    const calls = async (contig, options) => {
      const sample = await run(`>c\n${contig}\n`, options);
      assert.deepEqual([sample.readType, sample.reads, sample.matched], ['assembly', 1, 1]);
      return [sample.meanDepth, sample.covered, await sample.rows('SELECT * FROM variants')];
    };
    // The cut falls on a deletion, and on the other strand within an insertion.
    for (const [contig, cut] of [
      [changed, 4000],
      [reverseComplement(changed), 5150],
    ]) {
      const padded = ('N'.repeat(PIECE_BASES - cut) + contig).padEnd(MAX_WHOLE_BASES + 1, 'N');
      const bam = cut === 4000 ? folder.fresh('.sam') : undefined;
      const whole = await calls(contig);
      assert.equal(whole[2].length, 5);
      assert.deepEqual(await calls(padded, { bam }), whole);
      if (!bam) continue;
      const records = readFileSync(bam, 'latin1')
        .split('\n')
        .map((line) => line.split('\t'));
      const primary = records.filter(([, flag]) => flag === '0');
      const names = [`c:1-${PIECE_BASES}`, `c:${PIECE_BASES + 1}-${padded.length}`];
      assert.deepEqual(
        primary.map(([name]) => name),
        names,
      );
      assert.ok(primary.map((fields) => fields[9]).join('') === padded);
    }
  });
});

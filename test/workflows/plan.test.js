import assert from 'node:assert/strict';
import { mkdirSync, readdirSync } from 'node:fs';
import { readLanes } from '../../dist/formats/reads/lanes.js';
import { Prefix } from '../../dist/workflows/plan/prefix.js';
import { refuse, succeed } from '../support/cli.js';
import { useFolder } from '../support/folder.js';
import { indexOf } from '../support/samples.js';
import {
  fastq,
  pairedFastq,
  randomBases,
  seededRandom,
  shotgunPairs,
} from '../support/simulate.js';

describe('bandseq plan', function () {
  this.timeout(60_000);
  const folder = useFolder();
  const random = seededRandom(3);
  const reference = randomBases(random, 5000);
  const pairs = shotgunPairs(random, reference, { depth: 10 });
  let index, files;
  before(async () => {
    index = await indexOf(folder, { c: reference });
    files = pairedFastq(pairs).map((text) => folder.write(text));
  });

  it("keeps a prefix's bases, qualities and pairing", async () => {
    const single = folder.write(fastq([{ bases: 'ACGNT', qualities: '#5I!?' }, 'GGGA']));
    const readsOf = async (lanes, prefix) => {
      const reads = [];
      for await (const fragments of readLanes(lanes)) {
        prefix?.add(fragments);
        const { files: batches, interleaved } = fragments;
        for (let i = 0; i < batches[0].count; i++) {
          for (const { bases, offsets } of batches)
            reads.push([
              interleaved || batches.length > 1,
              ...bases.slice(offsets[i], offsets[i + 1]),
            ]);
        }
      }
      return reads;
    };
    const prefix = new Prefix(folder.path(), 'prefix');
    const given = await readsOf([{ reads: files[0], mates: files[1] }, { reads: single }], prefix);
    assert.deepEqual(await readsOf([...prefix.files].map((reads) => ({ reads }))), given);
    assert.equal(prefix.reads, 2 * pairs.length + 2);
  });

  it('plans a query, and leaves no file behind', () => {
    const cwd = folder.fresh();
    mkdirSync(cwd);
    const flags =
      '--ploidy 2 --bam out.bam --threads 2 --price 1,9 --cores 2,8 --deadline 1h --json';
    const { stdout } = succeed(['plan', index, ...files, ...flags.split(' ')], {
      cwd,
      env: { ...process.env, TMPDIR: cwd },
    });
    const { reads, work, local, cheapest, enough } = JSON.parse(stdout);
    assert.deepEqual(
      [reads, local.map(({ threads }) => threads), cheapest.nodes, cheapest.price, enough],
      [2 * pairs.length, [1, 2], 1, 1, 'this machine'],
    );
    assert.ok(Object.values(work).every(Number.isFinite), stdout);
    assert.deepEqual(readdirSync(cwd), []);
  });

  it('takes every flag of query but those about samples, storing and where it runs', () => {
    const flagsOf = (name) => succeed([name, '--help']).stdout.match(/(?<=^ {2})--[a-z-]+/gm);
    const taken = new Set(flagsOf('plan'));
    const others = /^--(sample.*|read-group|db|force|work-dir|split|spark.*|partitions|task-.*)$/;
    assert.deepEqual(
      flagsOf('query').filter((flag) => !taken.has(flag) && !others.test(flag)),
      [],
    );
  });

  it('plans a count of several samples', () => {
    const guides = Array.from({ length: 5 }, () => randomBases(random, 20));
    const library = folder.write(guides.map((guide, i) => `g${i},${guide},GENE\n`).join(''));
    const samples = [1, 2].map(() => folder.write(fastq(guides)));
    const { stdout } = succeed(['plan', library, ...samples, '--threads', '1']);
    assert.match(stdout, /^Work for about 10 reads.*\n {2}1 thread +\d+\.\d s\n/s);
  });

  it('takes the flags of query and count that change their cost', () => {
    const { stdout } = succeed(['plan', '--help']);
    for (const flag of ['--ploidy', '--bam', '--mates', '--max-distance'])
      assert.ok(stdout.includes(`  ${flag} `), flag);
  });

  it('refuses what it cannot plan', () => {
    refuse(['plan', index, '-'], 1, /standard input: is a pipe/);
    refuse(['plan', index, folder.write('')], 1, /is empty/);
    refuse(['plan', index, folder.write('no reads here\n')], 1, /not a file of reads/);
    refuse(['plan', index, files[0], '--budget', '5'], 2, /need --price/);
    refuse(['plan', index, files[0], '--price', '1,2'], 2, /for each type of node/);
    refuse(['plan', index, files[0], '--max-distance', '1'], 2, /does not apply/);
  });
});

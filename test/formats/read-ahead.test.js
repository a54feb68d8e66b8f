import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { bgzfMembers, endBlock } from '../../dist/formats/bgzf.js';
import { readBytes } from '../../dist/formats/input.js';
import { readAhead } from '../../dist/formats/reads/read-ahead.js';
import { BATCH_READS } from '../../dist/formats/reads/read-batch.js';
import { digestOf } from '../../dist/runtime/stage-file.js';
import { rawBam } from '../support/alignments.js';
import { useFolder } from '../support/folder.js';
import { fastq, randomBases, seededRandom } from '../support/simulate.js';

/** With so many threads waiting, even the smallest file gets a reader of its own. */
const MANY_THREADS = 1e9;

const bgzip = (bytes) => Buffer.concat([...bgzfMembers(Buffer.from(bytes), 1), endBlock()]);

describe('reading ahead', () => {
  const folder = useFolder();
  const random = seededRandom(3);
  const reads = (count, nameOf) =>
    fastq(
      Array.from({ length: count }, () => ({ bases: randomBases(random, 20) })),
      nameOf,
    );

  /** What a job would see: each batch by the digest that `workDir` knows it by, and how it ended. */
  async function outcome(runs, options) {
    const seen = { batches: [], bytes: 0 };
    const onBytes = (bytes) => (seen.bytes += bytes);
    try {
      for await (const batch of readAhead(runs, { names: 'all', onBytes, ...options }))
        seen.batches.push(digestOf(batch));
    } catch ({ code, message, commandLineMessage }) {
      return { batches: seen.batches, code, message, commandLineMessage };
    }
    return seen;
  }

  async function sameOnThreads(runs, memory = 1e9) {
    const alone = await outcome(runs, { threads: 1, memory: 0 });
    assert.deepEqual(await outcome(runs, { threads: MANY_THREADS, memory }), alone);
    return alone;
  }

  it('gives the batches of one thread in their order, whatever the memory', async () => {
    const sam = '@HD\tVN:1.6\nr\t4\t*\t0\t0\t*\t*\t0\t0\tACGT\tIIII\n';
    const paths = [
      gzipSync(reads(3 * BATCH_READS + 5)),
      bgzip(reads(3 * BATCH_READS + 5)),
      reads(BATCH_READS + 1),
      bgzip(rawBam(sam)),
    ].map((bytes) => folder.write(bytes));
    const runs = [
      [{ reads: paths[0], mates: paths[1] }, { reads: paths[2] }],
      [{ reads: paths[3] }],
    ];
    for (const memory of [0, 1e9]) {
      const { batches, bytes } = await sameOnThreads(runs, memory);
      assert.equal(batches.length, 4 + 2 + 1);
      assert.equal(
        bytes,
        paths.reduce((sum, path) => sum + statSync(path).size, 0),
      );
    }
  });

  it('reports the first fault in the order of the lanes, after the batches before it', async () => {
    const late = reads(2 * BATCH_READS + 3, (i) => `pair${i >> 1}/${(i & 1) + 1}`);
    const lanes = [late, '@r\nAC!T\n+\nIIII\n'].map((text) => ({ reads: folder.write(text) }));
    const { batches, message } = await sameOnThreads([lanes]);
    assert.equal(batches.length, 2);
    assert.match(message, /record 16,387 .* is not followed by its mate/);
  });
});

describe('inflating BGZF side by side', () => {
  const folder = useFolder();
  const text = Buffer.from(randomBases(seededRandom(4), 700_000));
  const members = bgzfMembers(text, 1);

  /** Sixteen open files make the chunks small, so that there are several groups of members. */
  async function inflated(...parts) {
    const chunks = [];
    for await (const chunk of readBytes(folder.write(Buffer.concat(parts)), undefined, 16))
      chunks.push(chunk);
    return Buffer.concat(chunks);
  }

  it('reads joined files, plain gzip among them, and ignores padding', async () => {
    const whole = [...members, endBlock()];
    const all = await inflated(...whole, ...whole, gzipSync(text), ...whole, Buffer.alloc(100));
    assert.ok(all.equals(Buffer.concat([text, text, text, text])));
  });

  it('is not misled by a wrong length in a header', async () => {
    const wrong = Buffer.from(members[4]);
    wrong.writeUInt16LE(999, 16);
    assert.ok((await inflated(...members.with(4, wrong), endBlock())).equals(text));
  });

  it('refuses a damaged member, and a file cut inside or between members', async () => {
    for (const fromEnd of [2, 6, 500]) {
      const damaged = Buffer.from(members[4]);
      damaged[damaged.length - fromEnd] ^= 1;
      await assert.rejects(inflated(...members.with(4, damaged), endBlock()), /data is damaged/);
    }
    await assert.rejects(inflated(Buffer.concat(members).subarray(0, -99)), /stops short/);
    await assert.rejects(inflated(...members), /no BGZF end-of-file block/);
  });
});

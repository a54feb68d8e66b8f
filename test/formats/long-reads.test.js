import assert from 'node:assert/strict';
import { makeLanes, readLanes } from '../../dist/formats/reads/lanes.js';
import {
  BATCH_LONG_BASES,
  BATCH_READS,
  MAX_WHOLE_BASES,
  readId,
} from '../../dist/formats/reads/read-batch.js';
import { ReadParser } from '../../dist/formats/reads/read-parser.js';
import { PIECE_BASES } from '../../dist/formats/reads/read-pieces.js';
import { useFolder } from '../support/folder.js';
import { between, randomBases, seededRandom, wrap } from '../support/simulate.js';

const CODES = Uint8Array.from({ length: 256 }, (_, letter) =>
  'ACGT'.indexOf(String.fromCharCode(letter)),
);

/** The base bytes that a read should get. */
function encode({ bases, qualities }) {
  const bytes = Buffer.from(bases);
  for (let i = 0; i < bytes.length; i++)
    bytes[i] = CODES[bytes[i]] | ((qualities ? qualities.charCodeAt(i) - 33 : 30) << 2);
  return bytes;
}

function assertBases({ bases, offsets }, read, wanted) {
  assert.ok(wanted.equals(bases.subarray(offsets[read], offsets[read + 1])), `read ${read}`);
}

describe('reading long reads', () => {
  const folder = useFolder();
  const random = seededRandom(18);
  const unit = randomBases(random, 10_007);
  const stretch = (text, length) => text.repeat(Math.ceil(length / text.length)).slice(0, length);
  const readOf = (length, name) => ({
    name: `r${name}x`,
    bases: stretch(unit.slice(between(random, 0, 999)), length),
    qualities: stretch('@+5>I&#S', length),
  });
  const FORMATS = {
    fastq: ({ name, bases, qualities }) => `@${name}\n${bases}\n+\n${qualities}\n`,
    sam: ({ name, bases, qualities }) =>
      `${name}\t4\t*\t0\t0\t*\t*\t0\t0\t${bases || '*'}\t${qualities || '*'}\n`,
  };
  const spell = (reads, format) =>
    (format === 'sam' ? '@HD\tVN:1.6\n' : '') + reads.map((read) => FORMATS[format](read)).join('');

  async function read(...texts) {
    const lanes = makeLanes(...texts.map((text) => folder.write(text)));
    const batches = [];
    for await (const batch of readLanes(lanes, { takesLongReads: true, keepNames: () => true }))
      batches.push(batch);
    return batches;
  }

  it('gives the same reads however long lines are cut', () => {
    const reads = [150_000, 1, 20, 70_000, 1001].map(readOf);
    const tags = `\tmv:B:c${',1,0'.repeat(40_000)}`;
    const texts = [
      ['fastq', ({ name, ...rest }) => FORMATS.fastq({ ...rest, name: name + tags })],
      ['fastq', (read) => FORMATS.fastq(read).replaceAll('\n', ' \r\n')],
      ['fastq', (read) => `@r\n${wrap(read.bases, 80)}\n+r${tags}\n${wrap(read.qualities, 80)}\n`],
      ['fasta', ({ name, bases }) => `>${name}${tags}\n${bases}\n`],
    ];
    for (const [format, record] of texts) {
      const bytes = Buffer.from(reads.map(record).join(''));
      for (const size of [4099, 66_000, 150_001, bytes.length]) {
        const parser = new ReadParser('reads', format, 33, 'keep');
        for (let at = 0; at < bytes.length; at += size) {
          parser.feed(bytes.subarray(at, at + size));
          assert.equal(parser.parse(), undefined);
        }
        parser.finish();
        const batch = parser.parse();
        assert.equal(batch.count, reads.length);
        for (const [i, { bases, qualities }] of reads.entries())
          assertBases(batch, i, encode({ bases, qualities: format === 'fastq' && qualities }));
      }
    }
  });

  for (const format of ['fastq', 'sam']) {
    it(`bounds the batches of ${format} by their bases`, async () => {
      const lengths = Array.from({ length: 40 }, (_, i) => (i === 7 ? 1.2e6 : 2000 * i));
      const reads = lengths.map(readOf);
      const batches = await read(spell(reads, format));
      assert.equal(batches.length, 2);
      assert.ok(batches[0].files[0].bases.length < BATCH_LONG_BASES + 160_000);
      assert.equal(batches[1].firstRead + batches[1].files[0].count, reads.length);
      for (const { firstRead, files } of batches)
        for (let i = 0; i < files[0].count; i++) {
          assertBases(files[0], i, encode(reads[firstRead + i]));
          assert.equal(readId(files[0].names, i), reads[firstRead + i].name);
        }
    });
  }

  it('keeps mates in step, whatever strays are among them', async () => {
    const mates = [0, 1].map((mate) =>
      Array.from({ length: BATCH_READS + 2 }, (_, i) => ({
        ...readOf(mate === 0 && i % 100 === 99 && i < 300 ? 8e5 : 20, 0),
        name: `pair${i}`,
      })),
    );
    const files = await read(...mates.map((reads) => spell(reads, 'fastq')));
    assert.deepEqual(
      files.map((batch) => batch.files.map(({ count }) => count)),
      [
        [BATCH_READS, BATCH_READS],
        [2, 2],
      ],
    );
    const pairs = mates[0].slice(0, 400).flatMap((read, i) => [read, mates[1][i]]);
    const batches = await read(spell(pairs, 'fastq'));
    assert.deepEqual(
      batches.map(({ interleaved, files }) => [interleaved, files[0].count]),
      [
        [true, 600],
        [true, 200],
      ],
    );
  });

  it('never takes long reads for interleaved mates', async () => {
    const reads = [0, 0, 1, 1, 2, 2].map((name) => readOf(3000, name));
    assert.equal((await read(spell(reads, 'fastq')))[0].interleaved, false);
  });

  it('tells the platform from names or a read group', async () => {
    const platformOf = async (text) => (await read(text))[0].platform;
    const named = (name) => platformOf(`@${name}\nACGT\n+\nIIII\n`);
    assert.equal(await named('SRR1.1 0a1b2c3d-0a1b-4c2d-8e3f-0a1b2c3d4e5f length=4'), 'ONT');
    assert.equal(await named('m84011_220902_175841_s1/42/ccs'), 'PACBIO');
    assert.equal(await named('M00123:7:000-A1:1:1101:1:2 1:N:0:1'), undefined);
    const sam = '@RG\tID:g\tPL:PacBio\nr\t4\t*\t0\t0\t*\t*\t0\t0\tACGT\t*\tRG:Z:g\n';
    assert.equal(await platformOf(sam), 'PACBIO');
  });

  it('cuts a chromosome into pieces, whose own bases tile it', async () => {
    const reads = [5000, PIECE_BASES + MAX_WHOLE_BASES + 5, 70].map(readOf);
    const whole = encode({ bases: reads[1].bases });
    const batches = await read(reads.map(({ name, bases }) => `>${name}\n${bases}\n`).join(''));
    assert.deepEqual(
      batches.map(({ firstRead, files }) => [firstRead, readId(files[0].names, 0)]),
      [0, 1, 1, 1, 2].map((i) => [i, reads[i].name]),
    );
    let done = 0;
    for (const [batch] of batches.slice(1, -1).map(({ files }) => files)) {
      const { offset, from, to, isLast } = batch.piece;
      assertBases(batch, 0, whole.subarray(offset, offset + batch.bases.length));
      assert.equal(offset + from, done);
      done = offset + to;
      assert.equal(isLast, done === whole.length);
    }
    assert.equal(done, whole.length);
  });

  it('says where a long record is cut short or has too many qualities', async () => {
    const text = spell([2000, 200_000].map(readOf), 'fastq');
    await assert.rejects(read(text.slice(0, -9)), /ends in the middle of record 2/);
    await assert.rejects(read(`${text.trim()}II\n`), /record 2 has 200000 bases but 200002 qual/);
  });

  it('is refused where reads are counted', async () => {
    const reads = readLanes(makeLanes(folder.write(spell([readOf(3e6, 0)], 'fastq'))));
    await assert.rejects(reads.next(), /record 1 is longer than 1000 bases/);
  });
});

import assert from 'node:assert/strict';
import { mkdirSync, readdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { fragmentCount, isPaired, mateOf } from '../../dist/formats/reads/fragments.js';
import { readLanes } from '../../dist/formats/reads/lanes.js';
import { headerLine, readId } from '../../dist/formats/reads/read-batch.js';
import { readAlignments } from '../../dist/formats/sam/alignments.js';
import { Collator } from '../../dist/formats/sam/collate.js';
import { takeRead } from '../../dist/formats/sam/packed-read.js';
import { decodeBases } from '../../dist/seq/bases.js';
import { bgzf, collect, rawBam } from '../support/alignments.js';
import { useFolder } from '../support/folder.js';
import { fastq, randomBases, reverseComplement, seededRandom } from '../support/simulate.js';

const HEADER = '@SQ\tSN:c\tLN:99999\n@RG\tID:a\tLB:x\n@RG\tID:b\n';
const line = (name, flag, bases, qualities = '*', ...tags) =>
  `${[name, flag, '*', 0, 0, '*', '*', 0, 0, bases, qualities, ...tags].join('\t')}\n`;

/** Each fragment as its library or group, then each read's header line, bases and qualities. */
async function fragmentsOf(lane, options) {
  const found = [];
  for await (const fragments of readLanes([lane], { keepNames: () => true, ...options })) {
    for (let i = 0; i < fragmentCount(fragments); i++) {
      const reads = (isPaired(fragments) ? [0, 1] : [0]).flatMap((mate) => {
        const { file, first, step } = mateOf(fragments, mate);
        const read = first + step * i;
        const bases = file.bases.subarray(file.offsets[read], file.offsets[read + 1]);
        const qualities = Buffer.from(bases.map((base) => (base >> 2) + 33));
        return [Buffer.from(headerLine(file.names, read)), decodeBases(bases), qualities];
      });
      const { LB, ID = '-' } = fragments.readGroup ?? {};
      found.push([LB ?? ID, ...reads].join(' '));
    }
  }
  return found.sort();
}

function shuffled(random, items) {
  return items
    .map((item) => [random(), item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);
}

describe('reads from SAM and BAM', () => {
  const folder = useFolder();
  const read = (content, options) => fragmentsOf({ reads: folder.write(content) }, options);
  const SAM =
    HEADER +
    [
      line('p', 0x91, 'AAC', 'ABC', 'RG:Z:a', 'BX:Z:AC-1'),
      line('p', 0x141, 'GGG', '*', 'RG:Z:a'),
      line('p', 0x841, 'GG', '*', 'RG:Z:a'),
      line('p', 0x41, 'TTT', 'III', 'RG:Z:b'),
      line('s', 0x10, 'ACN', '###', 'OQ:Z:567', 'RG:Z:undeclared'),
      line('p', 0x441, 'CCA', 'DEF', 'RG:Z:a'),
      line('t', 4, 'G'),
    ].join('');

  it('restores each primary read, with its mate, group and barcode', async () => {
    for (const content of [SAM, await bgzf(rawBam(SAM))])
      assert.deepEqual(await read(content), [
        '- t G ?',
        'b p TTT III',
        'undeclared s NGT !65',
        'x p CCA DEF p\tBX:Z:AC-1 GTT CBA',
      ]);
  });

  it('takes each read alone when told to', async () => {
    assert.equal((await read(SAM, { interleaved: false })).length, 5);
  });

  it('gives the same fragments in any order of records', async () => {
    const random = seededRandom(5);
    const [lines, expected] = [[], []];
    for (let i = 0; i < 9000; i++) {
      const [first, second] = [randomBases(random, 4), randomBases(random, 3)];
      const group = i % 50 ? 'b' : `g${i % 7}`;
      lines.push(line(`r${i}`, 0x41, first, '*', `RG:Z:${group}`));
      if (i % 11) lines.push(line(`r${i}`, 0x91, reverseComplement(second), '*', `RG:Z:${group}`));
      expected.push(`${group} r${i} ${first} ????${i % 11 ? ` r${i} ${second} ???` : ''}`);
    }
    for (const order of [lines, shuffled(random, lines)])
      assert.deepEqual(await read(HEADER + order.join('')), expected.sort());
  });

  it('pairs mates through spills and splits, and leaves no file', async function () {
    this.timeout(20000);
    const lines = Array.from({ length: 20000 }, (_, i) =>
      line(`r${i % 10000}`, i < 10000 ? 0x81 : 0x41, (i < 10000 ? 'C' : 'A').repeat(1000)),
    );
    const spills = folder.fresh();
    mkdirSync(spills);
    const collator = new Collator(spills, 100_000);
    await collect(readAlignments(folder.write(lines.join(''))), (records) =>
      collator.add(takeRead(records, 0)),
    );
    assert.equal(readdirSync(spills).length, 1);
    const nameOf = (read) => read.toString('latin1', 12, read.length - 1000);
    const names = Array.from(collator.fragments(), ([first, second]) => {
      assert.deepEqual(
        [nameOf(first), first.at(-1) & 3, second.at(-1) & 3],
        [nameOf(second), 0, 1],
      );
      return nameOf(first);
    });
    collator.close();
    assert.deepEqual([names.length, new Set(names).size, readdirSync(spills)], [10000, 10000, []]);
  });

  it('refuses what it cannot map', async () => {
    await assert.rejects(read(HEADER), /holds no reads/);
    await assert.rejects(read(line('r', 4, 'A'.repeat(1001))), /line 1 is longer than 1000 bases/);
    await assert.rejects(read('CRAM\x03\x00name'), /is CRAM/);
    await assert.rejects(read((await bgzf(rawBam(SAM))).subarray(0, -28)), /no BGZF end-of-file/);
    const lane = { reads: folder.write(fastq(['ACGT'])), mates: folder.write(SAM) };
    await assert.rejects(fragmentsOf(lane), /holds its own mates/);
  });

  it('takes BGZF FASTQ with no end block, and BGZF joined to plain gzip', async () => {
    assert.equal((await read((await bgzf(fastq(['ACGT']))).subarray(0, -28))).length, 1);
    assert.equal(
      (await read(Buffer.concat([await bgzf('>a\nAC\n'), gzipSync('>b\nGT\n')]))).length,
      2,
    );
  });
});

describe('the names that a batch keeps', () => {
  const folder = useFolder();
  async function idsOf(...texts) {
    const [reads, mates] = texts.map((text) => folder.write(text));
    const ids = [];
    for await (const { files } of readLanes([{ reads, mates }], {
      keepNames: () => true,
      interleaved: !mates,
    }))
      for (const { names, count } of files)
        for (let i = 0; i < count; i++) ids.push(readId(names, i));
    return ids.join(' ');
  }
  const named = (names) => fastq(names.split(' ').map((name) => ({ name, bases: 'ACGT' })));

  it('lose a mate mark, but not the number of a pair', async () => {
    assert.equal(
      await idsOf(named('a/1 S.1 S.2 S.3.1 b_f'), named('a/2 S.1 S.2 S.3.2 b_r')),
      'a S.1 S.2 S.3 b a S.1 S.2 S.3 b',
    );
    assert.equal(await idsOf(named('a/1 a/3')), 'a a');
  });

  it('are numbers that mates share where the input has none', async () => {
    assert.equal(await idsOf('AC\nGT\n', 'AA\nCC\n'), '1:1 1:2 1:1 1:2');
    assert.equal(await idsOf('AC\nGT\nAA\nCC\n'), '1:1 1:1 1:2 1:2');
  });
});

import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { readAlignments } from '../../../dist/formats/sam/alignments.js';
import { collect, editTags, expectedLines, referenceLength } from '../../support/alignments.js';
import { refuse, succeed } from '../../support/cli.js';
import { useFolder } from '../../support/folder.js';
import {
  fasta,
  fastq,
  randomBases,
  reverseComplement,
  scramble,
  seededRandom,
  shotgunPairs,
} from '../../support/simulate.js';

describe('query --bam', function () {
  this.timeout(30000);
  const folder = useFolder();
  const random = seededRandom(8);
  const [one, two] = [randomBases(random, 20000), randomBases(random, 3000)];
  const contigs = { one: `${one.slice(0, 900)}NR${one.slice(902)}`, two };
  const pairs = [
    ...[one, two]
      .flatMap((bases) => shotgunPairs(random, bases, { depth: 6 }))
      .map((pair) => pair.map((bases) => scramble(random, bases, 2, 3))),
    [one.slice(100, 200), two.slice(100, 200)],
    [randomBases(random, 99), one.slice(5000, 5100)],
    [randomBases(random, 80), randomBases(random, 81)],
    [randomBases(random, 20) + two.slice(0, 80), two.slice(-80) + randomBases(random, 20)],
  ];
  const NAMES = ['a@é', 'x'.repeat(300), `${'x'.repeat(300)}y`];
  let inputs, sam, rows;
  const query = (reads, ...flags) => [
    'query',
    folder.path('index'),
    ...reads,
    '--db',
    folder.fresh('.db'),
    ...flags,
  ];

  before(() => {
    succeed(['index', folder.write(fasta(contigs)), '-o', folder.path('index')]);
    inputs = [0, 1].map((mate) =>
      folder.write(
        fastq(
          pairs.map((pair) => pair[mate]),
          (i) =>
            `${NAMES[i] ?? `p${i}`}/${mate + 1} 1:N:0 BX:Z:b${i}\tNM:i:99 BX:Z:again xi:i:-7 xf:f:0.5 xj:i:x`,
        ),
      ),
    );
    for (const name of ['out.sam', 'out.bam'])
      succeed(
        query(inputs, '--sample', 's', '--read-group', 'ID:é,LB:l', '--bam', folder.path(name)),
      );
    sam = readFileSync(folder.path('out.sam'), 'utf8');
    rows = sam
      .split('\n')
      .filter((line) => /^[^@]/.test(line))
      .map((line) => line.split('\t'));
  });

  it('writes the same records as SAM and as BAM, sorted', async () => {
    assert.deepEqual(await collect(readAlignments(folder.path('out.bam'))), expectedLines(sam));
    assert.ok(existsSync(folder.path('out.bam.bai')));
    assert.match(sam, /^@RG\tID:_\tLB:l\tSM:s\tPL:ILLUMINA$/m);
    const places = rows.map(
      ([, , contig, pos]) => 1e6 * ['one', 'two', '*'].indexOf(contig) + +pos,
    );
    assert.deepEqual(
      places,
      places.toSorted((a, b) => a - b),
    );
  });

  it('holds each read once, with true edits and its own tags', () => {
    assert.equal(rows.length, 2 * pairs.length);
    for (const [name, flag, contig, pos, , cigar, , , , bases, , ...tags] of rows) {
      assert.match(name, /^[!-?A-~]{1,254}$/);
      const pair = Number(tags.at(-3).slice('BX:Z:b'.length));
      assert.equal(flag & 16 ? reverseComplement(bases) : bases, pairs[pair][flag & 64 ? 0 : 1]);
      assert.deepEqual(
        tags.filter((tag) => !tag.startsWith('MQ')),
        [
          ...(flag & 4 ? [] : editTags(contigs[contig], pos - 1, cigar, bases)),
          'RG:Z:_',
          `BX:Z:b${pair}`,
          'xi:i:-7',
          'xf:f:0.5',
        ],
      );
    }
    assert.ok(rows.some((row) => /MD:Z:\S*N0R/.test(row.join(' '))));
  });

  it('describes each mate as it describes itself', () => {
    const byKey = new Map(rows.map((row) => [`${row[0]} ${row[1] & 64}`, row]));
    assert.equal(byKey.size, rows.length);
    for (const [name, flag, contig, pos, , cigar, mateContig, matePos, size, ...rest] of rows) {
      const mate = byKey.get(`${name} ${~flag & 64}`);
      assert.deepEqual([mateContig === '=' ? contig : mateContig, matePos], mate.slice(2, 4));
      assert.equal((flag >> 1) & 20, mate[1] & 20);
      assert.equal(
        rest.find((tag) => tag.startsWith('MQ:')),
        flag & 8 ? undefined : `MQ:i:${mate[4]}`,
      );
      const end = Math.max(+pos + referenceLength(cigar), +matePos + referenceLength(mate[5]));
      assert.equal(
        Math.abs(size),
        flag & 12 || mateContig !== '=' ? 0 : end - Math.min(pos, matePos),
      );
      assert.equal(+size + +mate[8], 0);
    }
  });

  it('maps its own BAM from a pipe to the same places', () => {
    const again = folder.path('again.sam');
    succeed(query(['-'], '--bam', again), { input: readFileSync(folder.path('out.bam')) });
    const placesOf = (text) =>
      text
        .match(/^[^@\n].*/gm)
        .map((line) => line.split('\t', 6).join())
        .sort();
    assert.deepEqual(placesOf(readFileSync(again, 'utf8')), placesOf(sam));
  });

  it('leaves nothing behind when the input is cut', () => {
    const input = readFileSync(folder.path('out.bam')).subarray(0, -28);
    refuse(query(['-'], '--bam', folder.path('cut.bam')), 1, /no BGZF end-of-file block/, {
      input,
    });
    assert.deepEqual(
      readdirSync(folder.path()).filter((name) => /^(cut|\.)/.test(name)),
      [],
    );
  });

  it('refuses a path that it should not write', () => {
    const [bam, link] = [folder.path('out.bam'), folder.path('link.bam')];
    symlinkSync(bam, link);
    refuse(query(inputs, '--bam', bam), 1, /already exists/);
    refuse(query([bam], '--bam', link, '--force'), 2, /in use by this run/);
    refuse(query(inputs, '--bam', folder.path('no/out.bam')), 1, /no such file or folder/);
    refuse(query(inputs, '--bam', folder.path('out.cram')), 2, /takes a .bam or .sam/);
  });
});

// Reads in several parts, long and short, in SAM, BAM and `matches`.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { breakpoints } from '../../../dist/api.js';
import { readAlignments } from '../../../dist/formats/sam/alignments.js';
import { collect, editTags, expectedLines, referenceLength } from '../../support/alignments.js';
import { useFolder } from '../../support/folder.js';
import { addErrors } from '../../support/long-reads.js';
import { indexOf, queryFiles, queryReads } from '../../support/samples.js';
import {
  fastq,
  randomBases,
  reverseComplement,
  seededRandom,
  shotgunPairs,
  tile,
} from '../../support/simulate.js';

const [UNMAPPED, REVERSE, FIRST_MATE, SUPPLEMENTARY] = [4, 16, 64, 2048];

function groupBy(items, keyOf) {
  const groups = {};
  for (const item of items) (groups[keyOf(item)] ??= []).push(item);
  return groups;
}

function parseSam(text) {
  return text.match(/^[^@\n].*/gm).map((line) => {
    const [name, flag, contig, pos, mapq, cigar, mateContig, matePos, , bases, , ...tags] =
      line.split('\t');
    const clips = [/^(\d+)[SH]/, /(\d+)[SH]$/].map((clip) => Number(clip.exec(cigar)?.[1] ?? 0));
    const tag = (key) => tags.find((each) => each.startsWith(`${key}:`))?.slice(5);
    const mate = [mateContig === '=' ? contig : mateContig, +matePos];
    return { name, flag: +flag, contig, pos: +pos, mapq, cigar, mate, bases, tags, clips, tag };
  });
}

/** Checks one read's records against the read, the reference and each other. Returns them, primary first. */
function checkRecords(records, read, contigs) {
  const sorted = records.toSorted((a, b) => (a.flag & SUPPLEMENTARY) - (b.flag & SUPPLEMENTARY));
  const strandOf = ({ flag }) => (flag & REVERSE ? '-' : '+');
  for (const [i, record] of sorted.entries()) {
    const { flag, contig, pos, cigar, bases, clips, tags, tag } = record;
    assert.equal(flag & SUPPLEMENTARY, i > 0 ? SUPPLEMENTARY : 0);
    assert.doesNotMatch(cigar, i > 0 ? /S/ : /H/);
    const whole = flag & REVERSE ? reverseComplement(read) : read;
    assert.equal(bases, (i > 0 ? whole.slice(clips[0], read.length - clips[1]) : whole) || '*');
    if (flag & UNMAPPED) continue;
    assert.ok(pos - 1 + referenceLength(cigar) <= contigs[contig].length);
    const ownCigar = cigar.replace(/\d+H/g, '');
    assert.deepEqual(tags.slice(0, 2), editTags(contigs[contig], pos - 1, ownCigar, bases));
    const named = (tag('SA')?.match(/[^;]+/g) ?? []).map((entry) => {
      const [name, start, strand, short, mapq, edits] = entry.split(',');
      const left = Number(/^(\d+)S/.exec(short)?.[1] ?? 0);
      return [name, +start, strand, left, referenceLength(short), mapq, edits].join();
    });
    const others = sorted
      .filter((other) => other !== record)
      .map((other) => {
        const extent = [other.clips[0], referenceLength(other.cigar)];
        return [other.contig, other.pos, strandOf(other), extent, other.mapq, other.tag('NM')];
      })
      .map(String);
    assert.deepEqual(named.toSorted(), others.toSorted());
    if (i > 0) assert.equal(named[0], others[0]);
  }
  return sorted;
}

describe('split alignments', function () {
  this.timeout(60000);
  const folder = useFolder();
  const random = seededRandom(18);
  const [plain, ring] = [randomBases(random, 60000), randomBases(random, 3000)];
  const contigs = { one: `${plain.slice(0, 900)}NR${plain.slice(902)}`, ring };
  const at = (from, to) => plain.slice(from, to);
  let index;

  before(async () => {
    index = await indexOf(folder, contigs, { circular: ['ring'] });
  });

  const run = (options) => queryFiles(folder, { index, sample: 's', ...options });

  describe('of long reads', () => {
    const changed = {
      plain: at(0, 4000),
      deletion: at(5000, 7000) + at(9000, 11000),
      insertion: at(12000, 14000) + randomBases(random, 700) + at(14000, 16000),
      copy: at(17000, 19000) + at(50000, 51200) + at(18991, 21000),
      inversion: at(22000, 25000) + reverseComplement(at(25000, 26500)) + at(26500, 28500),
      far: at(30000, 33000) + at(55000, 57000),
      turns: ring.slice(2000) + ring + ring.slice(0, 500),
      foreign: randomBases(random, 2000),
    };
    const reads = Object.fromEntries([
      ...Object.entries(changed).flatMap(([name, bases]) => [
        [name, addErrors(bases, 0.01, random).bases],
        [`${name}-`, addErrors(reverseComplement(bases), 0.01, random).bases],
      ]),
      ['tiny', 'ACGT'],
      ['empty', ''],
    ]);
    const names = Object.keys(reads);
    let stored, sam, byName;

    before(async () => {
      const comment = 'qs:f:20.5\tMM:Z:C+m?,0;\tML:B:C,200\tMN:i:9';
      const file = folder.write(fastq(Object.values(reads), (i) => `${names[i]}\t${comment}`));
      const options = { reads: file, readType: 'long' };
      stored = await run({ ...options, bam: folder.path('long.sam'), keepMatches: true });
      await run({ ...options, bam: folder.path('long.bam') });
      sam = readFileSync(folder.path('long.sam'), 'utf8');
      byName = groupBy(parseSam(sam), ({ name }) => name);
    });

    it('writes the same sorted records as SAM and as BAM', async () => {
      assert.deepEqual(await collect(readAlignments(folder.path('long.bam'))), expectedLines(sam));
      assert.match(sam, /^@RG\t.*\tPL:OTHER$/m);
      const order = ['one', 'ring', '*'];
      const places = parseSam(sam).map(({ contig, pos }) => 1e6 * order.indexOf(contig) + pos);
      assert.deepEqual(
        places,
        places.toSorted((a, b) => a - b),
      );
    });

    it('gives each read one whole primary record, and supplementary ones that agree with it', () => {
      for (const name of names) {
        const records = checkRecords(byName[name], reads[name], contigs);
        for (const { tags } of records) assert.deepEqual(tags.slice(-2), ['RG:Z:s', 'qs:f:20.5']);
      }
    });

    it('keeps a deletion or an insertion in one CIGAR, and splits at anything else', () => {
      const gaps = { deletion: ['D', 2000], insertion: ['I', 700], copy: ['I', 1209] };
      const counts = { inversion: 3, far: 2, turns: 3 };
      for (const name of names) {
        const kind = name.replace('-', '');
        assert.equal(byName[name].length, counts[kind] ?? 1, name);
        if (!gaps[kind]) continue;
        const [, size, letter] = /(\d{3,})([DI])/.exec(byName[name][0].cigar);
        assert.equal(letter, gaps[kind][0]);
        assert.ok(Math.abs(size - gaps[kind][1]) < 20, `${name} has ${size}`);
      }
    });

    it('lists whole parts in matches', async () => {
      const rows = await stored.rows('SELECT * FROM matches');
      for (const { read_index: read, contig, pos, strand, cigar, distance } of rows) {
        const bases = reads[names[read]];
        const own = strand === '-' ? reverseComplement(bases) : bases;
        const [edits] = editTags(contigs[contig].repeat(3), pos - 1, cigar, own);
        assert.equal(`NM:i:${distance}`, edits);
      }
      const count = (name) => rows.filter((row) => names[row.read_index] === name).length;
      assert.deepEqual(['plain', 'deletion', 'turns', 'foreign'].map(count), [1, 2, 1, 0]);
    });

    it('puts a CIGAR of over 65,535 operations in the CG tag', async () => {
      const long = randomBases(random, 560000);
      const read = long.replace(
        /(.{48})(.{80})/g,
        (_, exact, rest) => exact + rest.replace(/(.{9})./g, '$1'),
      );
      const bam = folder.path('cg.bam');
      await queryReads(folder, await indexOf(folder, { long }), [read], { readType: 'long', bam });
      const [record] = parseSam((await collect(readAlignments(bam))).join('\n'));
      assert.ok(record.cigar.match(/\D/g).length > 65535);
      checkRecords([record], read, { long });
    });
  });

  it('gives a short read whose clip maps elsewhere a supplementary record, and changes no view', async () => {
    const joined = at(1000, 2000) + reverseComplement(at(40000, 41000)) + ring.slice(500, 1500);
    const pairs = [
      ...shotgunPairs(random, joined, { depth: 30, length: 150, errorRate: 0.003 }),
      [at(100, 200) + ring.slice(2000, 2050), randomBases(random, 150)],
    ];
    const [reads, mates] = [0, 1].map((mate) =>
      folder.write(
        fastq(
          pairs.map((pair) => pair[mate]),
          String,
        ),
      ),
    );
    const options = { reads, mates, keepMatches: true, duplicates: 'auto' };
    const runs = [await run(options), await run({ ...options, bam: folder.path('short.sam') })];
    for (const view of [
      'samples',
      'variants',
      'breakpoints',
      'coverage',
      'matches',
      'insert_sizes',
      'warnings',
    ])
      assert.deepEqual(
        ...(await Promise.all(runs.map(({ rows }) => rows(`SELECT * FROM ${view}`)))),
      );

    const records = parseSam(readFileSync(folder.path('short.sam'), 'utf8'));
    const byMate = groupBy(records, ({ name, flag }) => [name, flag & FIRST_MATE ? 0 : 1]);
    for (const [i, pair] of pairs.entries()) {
      const own = pair.map((read, mate) => checkRecords(byMate[[i, mate]], read, contigs));
      for (const [mate, read] of pair.entries()) {
        const [other] = own[1 - mate];
        for (const record of own[mate]) {
          assert.deepEqual(record.mate, [other.contig, other.pos]);
          assert.equal((record.flag >> 1) & 20, other.flag & 20);
        }
        // A part with 45 bases and no error must be found.
        const ends = [read.slice(0, 45), read.slice(-45)];
        const offsets = ends.map((end) =>
          Math.max(...[end, reverseComplement(end)].map((each) => joined.indexOf(each))),
        );
        const pieces = offsets.flatMap((offset) =>
          [offset, offset + 44].map((base) => Math.floor(base / 1000)),
        );
        if (Math.min(...offsets) >= 0 && pieces[0] === pieces[1] && pieces[2] === pieces[3])
          assert.equal(own[mate].length, pieces[0] === pieces[2] ? 1 : 2);
      }
    }
    assert.equal(byMate[[pairs.length - 1, 0]].length, 2);
    assert.ok(records.filter(({ flag }) => flag & SUPPLEMENTARY).length > 20);
  });

  it('finds a misjoin and an inversion from the molecules of stored long reads', async () => {
    // The sample also has a deletion of 300 bases, which is too small to cut at.
    const sample =
      at(0, 10000) + at(10300, 20000) + reverseComplement(at(20000, 24000)) + at(24000, 40000);
    const reads = [sample, at(40000, 60000)]
      .flatMap((bases) =>
        tile(bases, 6000, 1000).concat(
          bases.slice(-5000),
          bases.slice(-4000),
          bases.slice(0, 4000),
        ),
      )
      .map((bases) => addErrors(bases, 0.02, random).bases);
    const { db, rows } = await run({ reads: folder.write(fastq(reads)), readType: 'long' });
    await breakpoints({ from: 's', db });
    const cuts = await rows("SELECT pos FROM breakpoints WHERE kind = 'low_span'");
    const near = cuts.map(({ pos }) => 50 * Math.round(pos / 50));
    assert.deepEqual([...new Set(near)], [20000, 24000, 40000]);
    const { warnings } = await breakpoints({ from: 's', db, sample: 'strict', span: 4 });
    assert.match(warnings.join(), /chance alone explains/);
  });
});

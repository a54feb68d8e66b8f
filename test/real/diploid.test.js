import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { exportVcf, queryCommand, scratchIndex } from '../../tools/bench/bandseq.ts';
import { bwaCalls } from '../../tools/bench/genome-peers.ts';
import { measure } from '../../tools/bench/measure.ts';
import { scoreVariants } from '../../tools/bench/score-variants.ts';
import { scratchFolder } from '../../tools/bench/scratch.ts';
import { run, sh } from '../../tools/bench/shell.ts';
import { diploidSlice } from '../../tools/bench/simulated-reads.ts';
import { atLeast } from './targets.js';

/** Adds a copy of every fourth pair. Half the copies have a worse first base, and half tie. */
function withDuplicates(path) {
  const records = gunzipSync(readFileSync(path))
    .toString()
    .match(/(?:.*\n){4}/g);
  const copies = records
    .filter((_, i) => i % 4 === 0)
    .map((record, i) => {
      const [name, bases, plus, qualities] = record.split('\n');
      return `${name.replace('@', i % 4 < 2 ? '@A' : '@z')}\n${bases}\n${plus}\n${i % 2 ? qualities : `0${qualities.slice(1)}`}\n`;
    });
  const planted = join(scratchFolder(), 'reads.fq');
  writeFileSync(planted, [...records, ...copies].join(''));
  return planted;
}

describe('diploid samples', () => {
  for (const [slice, margin] of [
    ['ecoli-1mb', 0],
    ['chrx-1mb', 0.005],
  ]) {
    it(`${slice} is genotyped as well as by bwa and bcftools`, () => {
      const sample = diploidSlice(slice);
      const { folder } = measure(
        `${queryCommand(scratchIndex(sample.reference), sample.reads, 2)} --ploidy 2`,
      );
      const { all } = scoreVariants(sample, exportVcf(folder));
      atLeast(
        `F1 (${all.false} false, ${all.missed} missed)`,
        all.f1,
        scoreVariants(sample, bwaCalls(sample)).all.f1 - margin,
      );
    });
  }

  it('20% planted duplicates are marked as samtools markdup marks them', () => {
    const { reference, reads } = diploidSlice('ecoli-1mb');
    const { folder } = measure(
      `${queryCommand(scratchIndex(reference), reads.map(withDuplicates), 2)} --bam ours.bam`,
    );
    run(
      'samtools collate -uO ours.bam | samtools fixmate -um - - | samtools sort -u | samtools markdup -cu - theirs.bam',
      { cwd: folder },
    );
    const marked = (bam) =>
      new Set(
        run(sh`samtools view -f DUP ${join(folder, bam)} | cut -f1,2`)
          .stdout.trim()
          .split('\n'),
      );
    const [ours, theirs] = [marked('ours.bam'), marked('theirs.bam')];
    const shared = [...ours].filter((read) => theirs.has(read)).length;
    atLeast('reads that samtools marks', theirs.size, 49_000);
    atLeast(
      'marked by both, of those marked by either',
      shared / (ours.size + theirs.size - shared),
      0.99,
    );
  });
});

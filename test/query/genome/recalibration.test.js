import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { useFolder } from '../../support/folder.js';
import { indexOf, queryFiles } from '../../support/samples.js';
import {
  between,
  randomBases,
  reverseComplement,
  seededRandom,
  substitute,
} from '../../support/simulate.js';

const LENGTH = 100;
const phred = (rate) => -10 * Math.log10(rate);

/** Q40 is really Q24 and Q20 is really Q27; late cycles, and bases after a G, are worse again. */
const trueRate = (reported, cycle, before) =>
  10 ** -(reported === 40 ? 2.4 : 2.7) * (cycle >= 70 ? 3 : 1) * (before === 'G' ? 3 : 1);

describe('recalibration', () => {
  const folder = useFolder();
  const random = seededRandom(51);
  const genome = randomBases(random, 60_000);
  const every = (step, first) =>
    Array.from({ length: genome.length / step - 1 }, (_, i) => first + i * step);
  const sample = substitute(genome, ...every(200, 50));
  /** Sites where one read in ten differs: too few for a call, so only a list can excuse them. */
  const mosaic = substitute(sample, ...every(50, 25));
  const rates = [];
  let index, reads, knownSites;

  before(async () => {
    index = await indexOf(folder, { genome });
    const records = Array.from({ length: 30_000 }, (_, number) => {
      const start = between(random, 0, genome.length - LENGTH);
      const piece = (number % 10 === 0 ? mosaic : sample).slice(start, start + LENGTH);
      const clean = random() < 0.5 ? piece : reverseComplement(piece);
      const reported = Array.from(clean, () => (random() < 0.5 ? 40 : 20));
      rates.push(reported.map((quality, cycle) => trueRate(quality, cycle, clean[cycle - 1])));
      const errors = rates[number].flatMap((rate, cycle) => (random() < rate ? cycle : []));
      return `@${number}:x\n${substitute(clean, ...errors)}\n+\n${String.fromCharCode(...reported.map((quality) => quality + 33))}\n`;
    });
    reads = folder.write(records.join(''));
    const sites = every(50, 25).map(
      (at) => `genome\t${at + 1}\t.\t${genome[at]}\t${mosaic[at]}\t.\t.\t.\n`,
    );
    knownSites = [
      folder.write(
        `##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n${sites.join('')}`,
      ),
    ];
  });

  it('brings each class of base within 2 Phred of its true rate', async () => {
    const bam = folder.fresh('.sam');
    await queryFiles(folder, { index, reads, knownSites, bam, duplicates: 'keep' });
    const classes = new Map();
    for (const line of readFileSync(bam, 'latin1')
      .split('\n')
      .filter((each) => /^\d/.test(each))) {
      const fields = line.split('\t');
      const qualities = Array.from(fields[10], (letter) => letter.charCodeAt(0) - 33);
      for (const [cycle, quality] of (fields[1] & 16 ? qualities.reverse() : qualities).entries()) {
        const rate = rates[parseInt(fields[0])][cycle];
        const seen = classes.get(rate) ?? { bases: 0, sum: 0, off: 0 };
        classes.set(rate, seen);
        seen.bases++;
        seen.sum += quality;
        if (Math.abs(quality - phred(rate)) > 2) seen.off++;
      }
    }
    assert.equal(classes.size, 6);
    for (const [rate, { bases, sum, off }] of classes) {
      assert.ok(
        Math.abs(sum / bases - phred(rate)) < 1 && off < 0.1 * bases,
        `Q${phred(rate)} became ${sum / bases}; ${off} of ${bases} are off`,
      );
    }
  });

  it('leaves out known sites, and stores what it saw', async () => {
    const empirical = async (options) =>
      (
        await (
          await queryFiles(folder, { index, reads, ...options })
        ).rows('SELECT empirical FROM recalibration WHERE reported = 20')
      )[0].empirical;
    const truth = phred(10 ** -2.7 * (0.7 + 0.3 * 3) * (0.75 + 0.25 * 3));
    assert.ok(Math.abs((await empirical({ knownSites })) - truth) < 0.5);
    assert.ok((await empirical({ recalibrate: true })) < truth - 1);
  });
});

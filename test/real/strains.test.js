import assert from 'node:assert/strict';
import { join } from 'node:path';
import {
  bandseq,
  DATABASE,
  queryCommand,
  scratchIndex,
  select,
} from '../../tools/bench/bandseq.ts';
import { measure } from '../../tools/bench/measure.ts';
import {
  plantedReads,
  scoreQuery,
  strainGenome,
  strainReads,
} from '../../tools/bench/real-strains.ts';
import { scratchFolder } from '../../tools/bench/scratch.ts';
import { run } from '../../tools/bench/shell.ts';
import { assertBcftoolsConsensus } from './consensus.js';
import { atLeast, atMost } from './targets.js';

describe('real strains', () => {
  const indexes = {};
  const indexOf = (strain) => (indexes[strain] ??= scratchIndex(strainGenome(strain)));

  /** Runs samples against N315 into one database, and returns its folder. */
  function queryAll(samples) {
    const folder = scratchFolder();
    for (const [name, reads] of Object.entries(samples))
      run(
        bandseq(
          'query',
          indexOf('N315'),
          ...reads,
          '--sample',
          name,
          '--db',
          join(folder, DATABASE),
        ),
      );
    return folder;
  }

  // bwa and bcftools take minutes on these, so their figures are pinned; the benchmark reruns them.
  for (const [strain, reference, strict] of [
    ['COL', 'N315', { right: 2_561_701, wrong: 145, indels: 18 }],
    ['SJM180', 'G27', { right: 1_477_001, wrong: 129, indels: 56 }],
  ]) {
    it(`${strain} against ${reference} beats bwa and bcftools under strict thresholds`, () => {
      const { folder } = measure(queryCommand(indexOf(reference), strainReads(strain), 2));
      const score = scoreQuery(strainGenome(strain), folder);
      atLeast('right bases', score.right, Math.ceil(1.005 * strict.right));
      atMost('wrong bases', score.wrong, strict.wrong);
      atMost('wrong indels', score.wrong_indels, strict.indels);
      assert.deepEqual(select(folder, 'SELECT code FROM warnings'), []);
      assertBcftoolsConsensus(folder, strainGenome(reference));
    });
  }

  it('two runs of USA300 do not differ, and a third differs by its planted SNPs', () => {
    const folder = queryAll({
      first: strainReads('USA300', 1),
      second: strainReads('USA300', 2),
      planted: plantedReads('USA300', 'N315', 25),
    });
    const { stdout } = run(bandseq('export', 'distances', '--db', join(folder, DATABASE)));
    const [, [, , second, planted], [, , , fromSecond]] = stdout
      .split('\n')
      .map((line) => line.split('\t'));
    atMost('distance between the runs', Number(second), 0);
    for (const distance of [planted, fromSecond]) {
      atLeast('distance to the third', Number(distance), 24);
      atMost('distance to the third', Number(distance), 25);
    }
  });

  it('a 55/45 mix of COL and USA300 gets a warning, and no call where they differ', () => {
    const parts = [strainReads('COL', 5, 16.5), strainReads('USA300', 6, 13.5)];
    const folder = queryAll({
      col: strainReads('COL'),
      usa300: strainReads('USA300', 1),
      mix: [0, 1].map((mate) => parts.map((reads) => reads[mate]).join()),
    });
    assert.deepEqual(select(folder, 'SELECT name, code FROM warnings'), [
      { name: 'mix', code: 'mixed_strains' },
    ]);
    const baseOf = (sample) =>
      `(SELECT base FROM consensus c WHERE c.sample = '${sample}' AND c.pos = v.pos)`;
    const differing = select(
      folder,
      `SELECT ${baseOf('col')} AS col, ${baseOf('usa300')} AS usa300, ${baseOf('mix')} AS mix
      FROM (SELECT DISTINCT pos FROM variants WHERE filter = 'PASS' AND length(ref) = length(alt)) v`,
    ).filter(({ col, usa300 }) => col !== usa300 && /^[ACGT]{2}$/.test(col + usa300));
    atLeast('sites at which the strains differ', differing.length, 500);
    atMost('of which the mix calls', differing.filter(({ mix }) => mix !== 'N').length, 0);
  });
});

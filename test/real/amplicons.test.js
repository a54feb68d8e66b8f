// Real ARTIC reads of SARS-CoV-2, raw and as iVar trims them.
import assert from 'node:assert/strict';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  bandseq,
  DATABASE,
  queryCommand,
  scratchIndex,
  select,
} from '../../tools/bench/bandseq.ts';
import { dataFile } from '../../tools/bench/public-data.ts';
import { scratchFolder } from '../../tools/bench/scratch.ts';
import { run, sh } from '../../tools/bench/shell.ts';
import { atLeast, atMost } from './targets.js';

const LENGTH = 29903;
const CHANGES = {
  mutant: ['T19065C', 'T22303G', 'G26144T', 'ACGATCGAGTG29749A'],
  'wild-type': [],
  // 26598 lies under no primer.
  'under-primers': ['C241T', 'A19476G', 'T26598C', 'C26681T'],
};

const file = (name) => dataFile(`sars-cov-2/${name}`);
const readsOf = (name) => [1, 2].map((mate) => file(`${name}_${mate}.fq.gz`));
const schemeOf = (name) => file(name === 'under-primers' ? `${name}.bed` : 'artic-v3.bed');
const basesOf = (fasta) => fasta.replace(/^>.*|\s/gm, '');

describe('real SARS-CoV-2 amplicons', () => {
  let reference, index;
  const trimmed = {};

  before(() => {
    // A copy, because samtools writes a .fai beside the reference.
    reference = join(scratchFolder(), 'reference.fa');
    copyFileSync(file('reference.fa'), reference);
    index = scratchIndex(reference);
    for (const name of ['mutant', 'under-primers', 'dropouts']) {
      const cwd = scratchFolder();
      run(
        sh`minimap2 -ax sr ${reference} ${readsOf(name)} | samtools sort -o raw.bam
          samtools index raw.bam
          ivar trim -e -i raw.bam -b ${schemeOf(name)} -p ivar
          samtools ampliconclip --hard-clip --both-ends --strand -b ${schemeOf(name)} -o cut.bam raw.bam`,
        { cwd },
      );
      trimmed[name] = {
        raw: join(cwd, 'raw.bam'),
        ivar: join(cwd, 'ivar.bam'),
        cut: join(cwd, 'cut.bam'),
      };
    }
  });

  for (const hasBed of [true, false]) {
    describe(hasBed ? 'with the BED' : 'without the BED', () => {
      function call(name, reads = readsOf(name)) {
        const cwd = scratchFolder();
        run(queryCommand(index, [...reads, ...(hasBed ? ['--primers', schemeOf(name)] : [])], 1), {
          cwd,
        });
        const column = (sql) => select(cwd, sql).map((row) => Object.values(row)[0]);
        return {
          column,
          passing: column("SELECT ref || pos || alt FROM variants WHERE filter = 'PASS'"),
          codes: column('SELECT code FROM warnings'),
          bases: () => basesOf(run(bandseq('export', 'fasta', '--db', DATABASE), { cwd }).stdout),
        };
      }

      for (const [name, changes] of Object.entries(CHANGES)) {
        it(`${name}: its changes pass, and nothing else`, () => {
          const { passing, codes } = call(name);
          assert.deepEqual(passing, changes);
          assert.equal(codes.includes('amplicons_detected'), !hasBed);
          assert.ok(!codes.includes('mixed_strains') && !codes.includes('wrong_primers'));
        });
      }

      for (const name of ['mutant', 'under-primers']) {
        it(`${name}: the same after iVar, and with primers cut off`, () => {
          assert.deepEqual(call(name, [trimmed[name].ivar]).passing, CHANGES[name]);
          const { passing, column } = call(name, [trimmed[name].cut]);
          // A few amplicons, with no scheme, cannot show that their primers are gone.
          const unknown =
            hasBed || name === 'mutant' ? [] : column("SELECT pos FROM consensus WHERE base = 'N'");
          assert.deepEqual(
            passing,
            CHANGES[name].filter((change) => !unknown.includes(Number(/\d+/.exec(change)))),
          );
        });
      }

      it('loses few bases of reads whose primers were cut off', () => {
        const unknown = (reads) => call('mutant', reads).bases().replace(/[^N]/g, '').length;
        atMost('more N than from raw reads', unknown([trimmed.mutant.cut]) - unknown(), 50);
      });

      it('leaves dropouts N', () => {
        const { bases, column, codes, passing } = call('dropouts');
        // iVar lists this insertion too, and nothing else in over half the reads.
        assert.deepEqual(passing, ['A27317AT']);
        assert.deepEqual(column('SELECT kind FROM breakpoints'), []);
        assert.deepEqual(column("SELECT pos FROM consensus WHERE base = '-'"), []);
        atLeast('bases in the FASTA', bases().length, LENGTH);
        const depths = run(sh`samtools depth -a ${trimmed.dropouts.raw}`).stdout;
        const shallow = new Set(
          depths
            .split('\n')
            .map((line) => line.split('\t').map(Number))
            .filter(([, , depth]) => depth < 10)
            .map(([, pos]) => pos),
        );
        const called = column("SELECT pos FROM consensus WHERE base != 'N'");
        atLeast('bases called', called.length, 3000);
        atMost(
          'of those, under fewer than 10 reads of minimap2',
          called.filter((pos) => shallow.has(pos)).length,
          10,
        );
        assert.equal(codes.includes('amplicon_dropout'), hasBed);
        assert.equal(column('SELECT depth FROM amplicons').length, hasBed ? 98 : 0);
      });
    });
  }

  it('are not seen in deep single reads of lambda', () => {
    const cwd = scratchFolder();
    const lambda = scratchIndex(dataFile('lambda/lambda.fa'));
    run(queryCommand(lambda, [dataFile('lambda/reads.fastq.gz')], 1), { cwd });
    assert.deepEqual(select(cwd, "SELECT * FROM warnings WHERE code LIKE 'amplicon%'"), []);
  });
});

// Real reads of a plasmid, with its origin moved into the part that they cover.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildIndex, query, sql } from '../../dist/api.js';
import { readAssembly } from '../../dist/formats/extents/assembly.js';
import { dataFile } from '../../tools/bench/public-data.ts';
import { scratchFolder } from '../../tools/bench/scratch.ts';
import { run, sh } from '../../tools/bench/shell.ts';
import { MAIN } from '../support/cli.js';
import { fasta } from '../support/simulate.js';

describe('a real plasmid, across its origin', () => {
  const ORIGIN = 8500;
  const cwd = scratchFolder();
  const shell = (command) => run(command, { cwd }).stdout;
  const [index, db, bam] = ['index', 'out.db', 'out.bam'].map((name) => join(cwd, name));
  let sample;

  before(async () => {
    const [{ letters }] = (await readAssembly(dataFile('plasmid/plasmid.gbk'), 'letters')).values();
    const bases = letters.toString().toUpperCase();
    // The reads have a deletion of the two bases that are put in on either side of the origin.
    const other = (base) => (base === 'A' ? 'C' : 'A');
    const lost = other(bases[ORIGIN - 1]) + other(bases[ORIGIN]);
    const turned = lost[0] + bases.slice(ORIGIN) + bases.slice(0, ORIGIN) + lost[1];
    writeFileSync(join(cwd, 'ref.fa'), fasta({ 'p circular=true': turned }));
    await buildIndex({ input: join(cwd, 'ref.fa'), output: index });
    const [reads, mates] = [1, 2].map((mate) => dataFile(`plasmid/reads_${mate}.fq.gz`));
    sample = await query({ index, reads, mates, db, bam, sample: 's' });
  });

  it('has a deletion called at both ends, and no breakpoint there', async () => {
    const rows = await sql({
      db,
      query: 'SELECT pos, ref, alt, filter FROM variants WHERE pos NOT BETWEEN 500 AND 9900',
    });
    assert.deepEqual(
      rows.map(({ pos, ref, alt, filter }) => [pos, ref.length - alt.length, filter]),
      [
        [1, 1, 'PASS'],
        [10412, 1, 'PASS'],
      ],
    );
    assert.deepEqual(
      await sql({ db, query: 'SELECT * FROM breakpoints WHERE pos NOT BETWEEN 500 AND 9900' }),
      [],
    );
  });

  it('has a BAM that samtools, Picard and bedtools accept', () => {
    shell('samtools quickcheck out.bam; samtools faidx ref.fa');
    assert.ok(Number(shell('samtools view -c -f 2048 out.bam')) > 100);
    assert.equal(Number(shell('samtools view -c -F 2304 out.bam')), sample.reads);
    assert.match(
      shell('PicardCommandLine ValidateSamFile -I out.bam -R ref.fa'),
      /No errors found/,
    );
    assert.equal(
      shell('samtools calmd -u out.bam ref.fa | samtools view | cksum'),
      shell('samtools view out.bam | cksum'),
    );
    shell(sh`${[process.execPath, MAIN]} export coverage --db out.db > ours.bed
      samtools view -u -e 'cigar !~ "H"' out.bam | bedtools genomecov -bga -ibam - | cmp - ours.bed`);
  });
});

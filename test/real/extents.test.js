import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import {
  bandseq,
  DATABASE,
  queryCommand,
  SAMPLE,
  scratchIndex,
  select,
} from '../../tools/bench/bandseq.ts';
import { genomecov, simulatedExtents } from '../../tools/bench/extents.ts';
import { dataFile } from '../../tools/bench/public-data.ts';
import { scratchFolder } from '../../tools/bench/scratch.ts';
import { run, sh } from '../../tools/bench/shell.ts';
import { atMost } from './targets.js';

const linked = (name) => dataFile(`linked-reads/${name}`);
const TIGMINT_RULE = ['--window', 1000, '--span', 20];

describe('extents and linked reads', () => {
  let cwd;
  const shell = (command) => run(command, { cwd }).stdout;
  const command = (...words) => bandseq(...words, '--db', DATABASE);
  const pieces = () => readFileSync(linked('expected-pieces.bed'), 'utf8');

  function assertSameBreak(...input) {
    shell(command('breakpoints', ...input, ...TIGMINT_RULE, '--sample', 'm', '--force'));
    const found = select(cwd, "SELECT pos FROM breakpoints WHERE sample = 'm' ORDER BY pos");
    const expected = pieces()
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => Number(line.split('\t')[1]));
    assert.equal(found.length, expected.length);
    atMost(
      "bases from Tigmint's cuts",
      Math.max(...found.map(({ pos }, i) => Math.abs(pos - expected[i]))),
      200,
    );
  }

  beforeEach(() => (cwd = scratchFolder()));

  it("cuts Tigmint's molecules into Tigmint's pieces", () => {
    shell(command('breakpoints', linked('molecules.bed'), ...TIGMINT_RULE));
    for (const output of ['pieces.bed', 'cut.fa'])
      shell(command('export', 'breakpoints', '--assembly', linked('contig.fa'), '-o', output));
    assert.equal(shell('cat pieces.bed'), pieces());
    const peer = shell(
      sh`cp ${linked('contig.fa')} .; bedtools getfasta -nameOnly -fi contig.fa -bed pieces.bed`,
    );
    assert.equal(shell('cat cut.fa').replace(/(?<=^[^>\n]+)\n(?=[^>])/gm, ''), peer);
  });

  it('finds the same break in SAM and BAM from bwa', () => {
    shell(sh`bwa index -p index ${linked('contig.fa')}
      bwa mem -pC index ${linked('reads.fq.gz')} > reads.sam; samtools sort -o reads.bam reads.sam`);
    assertSameBreak('reads.sam');
    assertSameBreak('reads.bam');
  });

  it('finds the same break from raw reads, through query', () => {
    shell(queryCommand(scratchIndex(linked('contig.fa')), [linked('reads.fq.gz')], 1));
    assertSameBreak('--from', SAMPLE);
  });

  it('writes the bedGraph of bedtools genomecov -bga', () => {
    const { table, lengths } = simulatedExtents(2);
    shell(sh`{ printf 'empty\t500\n'; cat ${lengths}; } > all.fai`);
    shell(command('breakpoints', table, '--assembly', 'all.fai'));
    assert.equal(shell(command('export', 'coverage')), shell(genomecov(table, 'all.fai', '-bga')));
  });
});

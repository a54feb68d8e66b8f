import assert from 'node:assert/strict';
import { messagesOf } from '../../dist/error.js';
import { readAssembly } from '../../dist/formats/extents/assembly.js';
import { readExtents } from '../../dist/formats/extents/extents.js';
import { readIntervals } from '../../dist/formats/extents/intervals.js';
import { readEdges } from '../../dist/formats/genes/edge-table.js';
import { readExpressionMatrix } from '../../dist/formats/genes/expression-matrix.js';
import { readNames } from '../../dist/formats/genes/name-list.js';
import { eachLine } from '../../dist/formats/lines.js';
import { readBatches } from '../../dist/formats/reads/reads.js';
import { readSampleSheet } from '../../dist/formats/sample-sheet.js';
import { readSites } from '../../dist/formats/vcf-sites.js';
import { succeed } from '../support/cli.js';
import { useFolder } from '../support/folder.js';
import { fastq } from '../support/simulate.js';
import { workbook } from '../support/workbook.js';

describe('files as people save them', () => {
  const folder = useFolder();

  async function extents(content) {
    const found = [];
    const add = ({ contig, start, end }) => found.push(`${contig} ${start} ${end}`);
    return [found, await readExtents(folder.write(content), { add, setLength() {} })];
  }

  it('gives a contig one name in every format and encoding', async () => {
    const contigs = [{ name: 'Mü’1', length: 4 }];
    const spellings = [
      (text) => text,
      (text) => text.normalize('NFD'),
      (text) => Buffer.from(text.replaceAll('’', '\x92'), 'latin1'),
    ];
    for (const spell of spellings) {
      const file = (text) => folder.write(spell(text));
      const assembly = await readAssembly(file('>Mü’1 é\nACGT\n'), 'lengths');
      assert.deepEqual([...assembly.keys()], ['Mü’1']);
      for (const text of ['Mü’1\t0\t4\n', 'Mü’1\n', 'Mü’1:1-4\n'])
        assert.deepEqual(await readIntervals(file(text), contigs), [
          { contig: 0, start: 0, end: 4 },
        ]);
      assert.deepEqual(await readSites(file('Mü’1\t1\t.\tA\tT\n'), contigs, () => {}), []);
      for (const text of [
        'r\t4\t0\t4\t+\tMü’1\t4\t0\t4\t4\t4\t60\n',
        '@SQ\tSN:Mü’1\tLN:4\nr\t0\tMü’1\t1\t60\t4M\t*\t0\t0\tACGT\t*\n',
      ])
        assert.deepEqual((await extents(spell(text)))[0], ['Mü’1 0 4']);
    }
  });

  it('leaves out a row of totals among extents, but not a contig of that name', async () => {
    const table = 'Rname,Start,End\na,1,10\nb,2,20\n';
    for (const last of ['Total,3,30', 'Total,,', 'Grand Total,,30']) {
      const [found, warnings] = await extents(table + last);
      assert.deepEqual(found, ['a 1 10', 'b 2 20']);
      assert.match(warnings[0].message, /line 4: a row of totals/);
    }
    assert.equal((await extents(`${table}Total,0,7`))[0][2], 'Total 0 7');
  });

  it('takes a workbook of extents through a pipe', () => {
    const input = workbook({
      one: [
        ['Rname', 'Start', 'End'],
        ['a', 0, 5000],
        ['a', 10, 4000],
      ],
    });
    const { stdout } = succeed(['breakpoints', '-', '--db', folder.fresh(), '--json'], { input });
    assert.equal(JSON.parse(stdout).molecules, 2);
  });

  it('finds the values of a matrix among totals, notes and empty columns', async () => {
    for (const [text, warning] of [
      ['gene,a,b,c\nX,1,2,3\nY,4,5,6\nTotal,5,7,9', /row of totals/],
      ['gene,a,b,c,Total\nX,1,2,3,6\nY,4,5,6,15', /"Total" holds totals/],
      ['gene,about,a,b,c\nX,a kinase,1,2,3\nY,unknown,4,5,6', /"about" holds no numbers/],
      ['gene,a,,b,c\nX,1,,2,3\nY,4,,5,6', /^$/],
      ['a,b,c,gene\n1,2,3,X\n4,5,6,Y', /^$/],
    ]) {
      const matrix = await readExpressionMatrix(folder.write(text), { maxGenes: 9 });
      const rows = matrix.genes.map((gene, i) => `${gene} ${matrix.expression[i]}`);
      assert.deepEqual(rows, ['X 1,2,3', 'Y 4,5,6']);
      assert.match(messagesOf(matrix.warnings).join(), warning);
    }
  });

  it('warns of totals and dates among edges', async () => {
    const edges = [];
    const path = folder.write('src,dst,weight\n1-Mar,Y,2\nTotal,,2\n');
    const warnings = await readEdges(path, (...edge) => edges.push(edge));
    assert.deepEqual(edges, [['1-Mar', 'Y', 2]]);
    assert.match(messagesOf(warnings).join(), /totals.*into dates/);
  });

  it('reads a list of names as a table', async () => {
    for (const content of [
      'A 1\r\nMÜC\r\nC',
      Buffer.from('# a note\nA 1\nMÜC\nC\n', 'latin1'),
      'A 1\n"MÜC",checked\nC,checked\n',
      'A 1, MÜC, C\n',
      workbook({ one: [['A 1'], ['MÜC'], ['C']] }),
    ])
      assert.deepEqual(await readNames(folder.write(content)), ['A 1', 'MÜC', 'C']);
  });

  it('tells the quality offset of unusual files', async () => {
    const many = (qualities) => Array(2000).fill(qualities.repeat(10));
    for (const [lines, expected] of [
      [
        [...many('BBBB'), 'hhTB'],
        [40, 40, 20, 2],
      ],
      [
        [...many('eeee'), 'ee5#'],
        [63, 63, 20, 2],
      ],
      [
        ['', 'hhTB', '', 'hhTB'],
        [40, 40, 20, 2],
      ],
      [['XTBBBB'], [24, 20, 2, 2, 2, 2]],
      [['hh;@'], [40, 40, 1, 1]],
      [['IS]X'], [40, 50, 60, 55]],
      [['~~hI'], [63, 63, 63, 40]],
    ]) {
      const reads = lines.map((qualities) => ({ bases: 'A'.repeat(qualities.length), qualities }));
      let last;
      for await (const { bases, offsets, count } of readBatches(folder.write(fastq(reads))))
        last = Array.from(bases.subarray(offsets[count - 1], offsets[count]), (base) => base >> 2);
      assert.deepEqual(last, expected);
    }
  });

  it('refuses a line that never ends', async () => {
    async function* endless(start) {
      yield Buffer.from(start);
      for (;;) yield Buffer.alloc(1 << 19, 'A');
    }
    await assert.rejects(
      eachLine('x', endless('a\n'), () => {}),
      /line 2: is longer than 64 MB/,
    );
    await assert.rejects(readBatches('x', endless('@')).next(), /record 1 takes over 1 MB/);
    const reference = folder.write(`>${'A'.repeat(20_000)}\nACGT\n`);
    await assert.rejects(readAssembly(reference, 'lengths'), /name is longer than 10000/);
  });

  it('refuses a path with a line break in a sample sheet', () =>
    assert.rejects(readSampleSheet(folder.write('sample,fastq_1\nx,"a\nb.fq"\n')), {
      message: /line 2, column 2: the name "a\\nb.fq" has a tab, line break/,
    }));

  it('says what to do about a stray long read', async () => {
    const batches = readBatches(folder.write(fastq(['ACGT', 'A'.repeat(1001)])));
    await assert.rejects(batches.next(), /record 2 is longer than 1000.*cutadapt --length 1000/);
  });
});

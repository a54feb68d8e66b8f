import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import { readGuideLibrary } from '../../dist/formats/genes/guide-library.js';
import { readIndexInput } from '../../dist/formats/index-input.js';
import { useFolder } from '../support/folder.js';
import { randomBases, seededRandom } from '../support/simulate.js';
import { workbook } from '../support/workbook.js';

const random = seededRandom(3);
const sequences = [20, 17, 32, 20].map((length) => randomBases(random, length));
const [A, B] = sequences;
const genes = ['TP53', 'TP53', 'NKX2-1', 'control'];
const ids = ['TP53_1', 'TP53_2', 'NKX2-1_1', 'control_1'];
const LIBRARY = { ids, sequences, genes, warnings: [] };
/** Genes that are read from ids are said to be. */
const withoutGuess = (library) => ({
  ...library,
  warnings: library.warnings.filter(({ message }) => !message.includes('"TP53" from "TP53_1"')),
});
const each = (line) =>
  ids.map((id, i) => `${line(id, sequences[i], genes[i].replace('control', ''), i)}\n`).join('');

const LAYOUTS = {
  "MAGeCK's columns": `sgRNA\tsequence\tgene\n${each((id, s, gene) => `${id}\t${s}\t${gene}`)}`,
  'no header': each((id, s, gene) => `${id},${s},${gene}`),
  'no header, the gene first': each((id, s, gene) => `${gene},${id},${s}`),
  'spaces and RNA in lower case': each(
    (id, s, gene) => `${id} ${s.toLowerCase().replaceAll('t', 'u')} ${gene}`,
  ),
  'a header in a comment': `#gene,seq,id\n${each((id, s, gene) => `${gene},${s},${id}`)}`,
  "R's row names": `"seq" "gene"\n${each((id, s, gene) => `"${id}" "${s}" "${gene || 'NA'}"`)}`,
  'sequence and gene alone': each((_, s, gene) => `${s};${gene}`),
  "the Broad's columns": `Target Gene ID,Target Gene Symbol,Target Transcript,Strand,sgRNA Target Sequence,Target Context Sequence,PAM Sequence\n${each((_, s, gene, i) => `7,${gene},NM_${i},sense,${s},ACGT${s}AGGTTT,AGG`)}`,
  xlsx: workbook({ guides: [['Gene', 'Guide'], ...sequences.map((s, i) => [genes[i], s])] }),
  'gzipped FASTA with the gene in the id': gzipSync(each((id, s) => `>${id}\n${s}`)),
  'FASTA with the gene second': each(
    (id, s, gene) => `>${id} ${gene}\n${s.slice(0, 9)}\n${s.slice(9)}`,
  ),
  'FASTA with the gene first': each((id, s, gene) => `>${gene || 'control'}|${id}\r\n${s}\r`),
  'FASTA with a gene tag': each((id, s, gene) => `>${id} exon 2 [gene=${gene}]\n${s}`),
  'FASTA with the gene alone': each((_, s, gene) => `>${gene}\n${s}`),
};

describe('reading a guide library', () => {
  const folder = useFolder();
  const read = (content, columns = {}) => readGuideLibrary(folder.write(content), columns);

  for (const [layout, content] of Object.entries(LAYOUTS))
    it(`reads ${layout}`, async () => assert.deepEqual(withoutGuess(await read(content)), LIBRARY));

  it('takes columns by name and by number', async () => {
    const content = `x,Left one,right,y,z\n${each((id, s, gene) => `${gene},${s},${A},${id},w`)}`;
    await assert.rejects(read(content), /columns 2 and 3 could each be the guide/);
    await assert.rejects(read(content, { sequenceColumn: '2' }), /could each be the gene/);
    assert.deepEqual(
      await read(content, { sequenceColumn: 'left_one', geneColumn: '1', idColumn: 'y' }),
      LIBRARY,
    );
    for (const geneColumn of ['0', '6', 'gene'])
      await assert.rejects(read(content, { geneColumn }), {
        code: 'BAD_USAGE',
        message: /`geneColumn`/,
      });
  });

  it('finds the gene below many controls', async () => {
    const controls = Array.from({ length: 300 }, (_, i) => `c${i}\t${randomBases(random, 20)}\n`);
    const library = await read(`${controls.join('')}g\t${A}\tTP53\n`);
    assert.deepEqual(library.genes.slice(-2), ['control', 'TP53']);
  });

  it('drops a sequence that a gene lists twice', async () => {
    const library = await read(`a,${A},G\nb,${B},G\nc,${A.toLowerCase()},G\nd,${B},G\n`);
    assert.deepEqual(library.ids, ['a', 'b']);
    assert.equal(library.warnings.length, 1);
    assert.match(library.warnings[0].message, /line 3 repeats the sequence of line 1.*2 in all/);
  });

  it('makes ids unique, and leaves the given ones alone', async () => {
    const library = await read(
      `id,seq,gene\n${each((_, s, __, i) => `${['a', 'a', 'a_2', ''][i]},${s},a`)}`,
    );
    assert.deepEqual(library.ids, ['a', 'a_3', 'a_2', 'a_4']);
    assert.match(library.warnings[0].message, /"a", name more than one guide/);
  });

  it('warns about genes that became dates', async () => {
    assert.match(
      (await read(`a,${A},1-Mar\nb,${B},SEPT2\n`)).warnings[0].message,
      /dates \(1 in all: "1-Mar"/,
    );
    const dated = workbook({
      guides: [
        ['a', A, new Date('2024-09-02')],
        ['b', B, 'MARCH1'],
      ],
    });
    assert.match((await read(dated)).warnings[0].message, /dates \(1 in all: "2024-09-02"/);
  });

  const FAULTS = [
    [`a,${A},G\nb,${B}N,G\n`, /line 2: .*"N" is not A, C, G, T or U/],
    [`a,${A.slice(4)},G\nb,${B},G\n`, /line 1: .*has 16 bases; a guide has 17 to 32/],
    [`a,${A},G\nb,,G\n`, /line 2: the guide has no sequence/],
    [`a ${A} G\nb ${B} Non targeting\n`, /line 2: has 4 cells, not 3/],
    [`id,seq,gene\na,${A},"G\nb,${B},G"\n`, /line 2, column 3: .*stray quote/],
    [`gene,context sequence\nG,${A}\n`, /no column holds guides/],
    ['id,seq,gene\n', /has a header but no guides/],
    [`>a\n${A}\n>b\n${A.repeat(9)}\n`, /line 3: this record is too long/],
    [`@r\n${A}\n+\n${A}\n`, /holds reads/],
  ];
  for (const [content, message] of FAULTS)
    it(`refuses with ${message}`, () =>
      assert.rejects(read(content), { code: 'BAD_INPUT', message }));
});

describe('reading the input of an index', () => {
  const folder = useFolder();
  async function read(content) {
    let bases = 0;
    const sink = { startContig() {}, append: (letters) => (bases += letters.length) };
    const read = await readIndexInput([folder.write(content)], sink, {});
    return Array.isArray(read) ? bases : read;
  }

  it('knows every layout of a library', async () => {
    for (const content of Object.values(LAYOUTS))
      assert.deepEqual(withoutGuess(await read(content)), LIBRARY);
  });

  it('streams a reference, though a contig be guide-sized', async () => {
    assert.equal(await read(`>a\n${A}\n>b\n${`${A}\n`.repeat(5000)}`), 100_020);
    assert.equal(await read(`LOCUS\tx\t20 bp\nORIGIN\n1 ${A}\n//\n`), 20);
  });

  it('says what is wrong with other files', async () => {
    await assert.rejects(read(`@r\n${A}\n+\n${A}\n`), /this looks like reads/);
    await assert.rejects(read(`${A}${A}\n`), /neither FASTA/);
    await assert.rejects(read(''), /is empty/);
  });

  it('reads standard input once', () => {
    const module = new URL('../../dist/formats/index-input.js', import.meta.url);
    const script = `import('${module}').then(async (m) => console.log(JSON.stringify(await m.readIndexInput(['-']))))`;
    for (const input of [LAYOUTS.xlsx, gzipSync(LAYOUTS['no header'])])
      assert.deepEqual(
        JSON.parse(execFileSync(process.execPath, ['-e', script], { input })),
        LIBRARY,
      );
  });

  it('gives a sound library or an error of its own for damaged files', async () => {
    const contents = Object.values(LAYOUTS);
    const marks = Buffer.from('\0\t\n\r ",;#>|AN1\xff', 'latin1');
    const below = (n) => Math.floor(random() * n);
    for (let round = 0; round < 600; round++) {
      const bytes = Buffer.from(contents[round % contents.length]);
      for (let n = below(4); n >= 0; n--) bytes[below(bytes.length)] = marks[below(marks.length)];
      const result = await read(below(4) ? bytes : bytes.subarray(0, below(bytes.length))).catch(
        (error) => {
          assert.equal(error.name, 'BandseqError', error.stack);
          assert.doesNotMatch(error.message, /\n/);
        },
      );
      if (!result?.ids) continue;
      assert.equal(new Set(result.ids).size, result.sequences.length);
      assert.equal(new Set(result.sequences).size, result.genes.length);
      assert.ok([...result.ids, ...result.genes].every(Boolean));
      for (const sequence of result.sequences) assert.match(sequence, /^[ACGT]{17,32}$/);
    }
  });
});

import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { readReference } from '../../dist/formats/reference.js';
import { useFolder } from '../support/folder.js';
import { fasta, randomBases, seededRandom, wrap } from '../support/simulate.js';

function genbankRecord([name, bases]) {
  const lines = wrap(bases.toLowerCase(), 60)
    .split('\n')
    .map((line, i) => `${String(60 * i + 1).padStart(9)} ${line.replace(/.{10}(?=.)/g, '$& ')}`);
  return [
    `LOCUS       ${name.split('.')[0]}   ${bases.length} bp    DNA     linear`,
    `VERSION     ${name}`,
    'FEATURES             Location/Qualifiers',
    '     CDS             1..9',
    '                     /note="near the',
    '                     ORIGIN of replication"',
    'ORIGIN',
    ...lines,
    '//\n',
  ].join('\n');
}

describe('reading a reference', () => {
  const folder = useFolder();
  const random = seededRandom(1);
  const contigs = { 'NC_1.2': `${randomBases(random, 200)}NNRY`, pX: randomBases(random, 61) };
  const genbank = Object.entries(contigs).map(genbankRecord).join('');

  async function read(content) {
    const found = {};
    let current;
    await readReference(folder.write(content, 'ref.fa'), {
      startContig: (name) => (found[(current = name)] = ''),
      append: (letters) => (found[current] += Buffer.from(letters).toString().toUpperCase()),
    });
    return found;
  }

  it('reads lines of any width and letters, and names the line of a wrong one', async () => {
    const bases = [...'NRnU'].map((odd) => randomBases(random, 40_000) + odd.repeat(37)).join('');
    for (const width of [1, 15, 16, 61, 256, 100_000]) {
      const text = `>a\n${wrap(bases, width)}\n>b\nacgt\n`;
      assert.deepEqual(await read(text), { a: bases.toUpperCase(), b: 'ACGT' });
      const line = text.split('\n').length;
      await assert.rejects(read(`${text}AC!T\n`), new RegExp(`line ${line}: "!"`));
    }
  });

  const SPELLINGS = {
    'as they are': (text) => text,
    'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
    'with bare CR': (text) => text.replaceAll('\n', '\r'),
    'with blank lines': (text) => `\n${text.replaceAll('\n', '\n\n')}`,
    'with no last line end': (text) => text.trimEnd(),
    'with a byte-order mark': (text) => `\ufeff${text}`,
    'in UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    gzipped: (text) => gzipSync(text),
  };
  for (const [how, respell] of Object.entries(SPELLINGS)) {
    it(`reads FASTA and GenBank ${how}`, async () => {
      assert.deepEqual(await read(respell(fasta(contigs))), contigs);
      assert.deepEqual(await read(respell(genbank)), contigs);
    });
  }

  it('names a contig by its first word, and skips comments', async () => {
    assert.deepEqual(await read(';old\n> a the first\nAC GT\n>b\tx\nnn\n'), { a: 'ACGT', b: 'NN' });
  });

  it('reads a contig on one line that is longer than a chunk', async () => {
    const long = contigs.pX.repeat(20_000);
    assert.deepEqual(await read(`>a\n${long}\n>b\nAC`), { a: long, b: 'AC' });
  });

  const FAULTS = [
    ['an empty file', '\n', /is empty/],
    ['duplicate names', '>a x\nAC\n>a y\nGT\n', /line 3: duplicate contig name "a".*line 1/],
    ['an empty contig', '>a\n>b\nAC\n', /line 1: contig "a" has no sequence/],
    ['a nameless contig', '>\nAC\n', /line 1: a contig has no name/],
    ['a protein', '>a\nMEEPQ\n', /line 2: "E" is not a base/],
    ['an alignment', '>a\nAC-GT\n', /line 2: .*gaps/],
    ['reads', '@a\nACGT\n+\nIIII\n', /looks like reads/],
    ['cut GenBank', genbank.slice(0, -30), /truncated/],
    ['GenBank with a line lost', genbank.replace(/ +61 .*\n/, ''), /144 bases.*says 204/],
    ['GenBank with no sequence', 'LOCUS  a  9 bp\nCONTIG  join(b)\n//\n', /no ORIGIN/],
  ];
  for (const [fault, content, cause] of FAULTS) {
    it(`names the file and the cause for ${fault}`, () =>
      assert.rejects(read(content), {
        code: 'BAD_INPUT',
        message: new RegExp(`ref\\.fa: .*${cause.source}`),
      }));
  }
});

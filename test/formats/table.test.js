import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { readTable } from '../../dist/formats/table/table.js';
import { TableRows } from '../../dist/formats/table/table-rows.js';
import { useFolder } from '../support/folder.js';
import { seededRandom } from '../support/simulate.js';
import { workbook } from '../support/workbook.js';

describe('the table reader', () => {
  const folder = useFolder();
  const random = seededRandom(1);
  const below = (n) => Math.floor(random() * n);
  const pick = (items) => items[below(items.length)];

  async function read(content, take = (rows) => rows.cells()) {
    const found = [];
    for await (const rows of readTable(folder.write(content), 'a table'))
      while (rows.next()) found.push(take(rows));
    return found;
  }
  const numbers = (content) => read(content, (rows) => rows.number(1));

  const TABLE = [
    ['name', 'start', 'end'],
    ['café’s', '1', '20'],
    ['b', '3', '40'],
  ];
  const text = (separator = ',', end = '\n') =>
    TABLE.map((row) => row.join(separator) + end).join('');
  const SPELLINGS = {
    CSV: text(),
    TSV: text('\t'),
    semicolons: `sep=;\n${text(';')}`,
    'aligned spaces': text('   ', ' \n '),
    CRLF: text(',', '\r\n'),
    'bare CR': text(',', '\r'),
    'no last line end': text().trimEnd(),
    'a byte-order mark': `\ufeff${text()}`,
    'UTF-16': Buffer.from(`\ufeff${text('\t')}`, 'utf16le'),
    'Windows-1252': Buffer.from(text().replace('’', '\x92'), 'latin1'),
    quotes: text().replace(/[^,\n]+/g, '"$&"'),
    padding: text(' ,\u00a0 '),
    'empty rows and comments': `# it's "new, really\n${text(',', '\n\n,,\n#x\n')}`,
    'a title': `My table,,\nSaved by me, today\n\n${text()}`,
    gzip: gzipSync(text()),
    xlsx: workbook({ notes: [['read me']], data: [['My table'], [], ...TABLE] }),
    'gzipped xlsx': gzipSync(workbook({ data: TABLE })),
  };
  for (const [how, content] of Object.entries(SPELLINGS))
    it(`reads ${how}`, async () => assert.deepEqual(await read(content), TABLE));

  it('keeps a header with no first name, and a failed formula', async () => {
    assert.deepEqual(await read(',a\n#N/A,1\n'), [
      ['', 'a'],
      ['#N/A', '1'],
    ]);
  });

  it('reads rows that are longer than the head it first looks at', async () => {
    const row = Array.from({ length: 30_000 }, (_, i) => `gene${i}`).join(',');
    assert.deepEqual(await read(`${row}\r`.repeat(5), (rows) => rows.width), Array(5).fill(30_000));
  });

  it('gives back what was written, with its lines, however the text is cut', () => {
    for (let round = 0; round < 300; round++) {
      const [separator, end] = [pick([',', ';', '\t']), pick(['\n', '\r\n', '\r'])];
      const cell = () =>
        `x${Array.from({ length: below(4) }, () => pick([...'a,;\t"\n é#'])).join('')}`.trim();
      let written = '';
      const expected = Array.from({ length: 1 + below(6) }, () => {
        const cells = Array.from({ length: 1 + below(4) }, cell);
        const line = written.split(/\r\n|\r|\n/).length;
        const quoted = cells.map((c) => (/[,;\t"\n]/.test(c) ? `"${c.replaceAll('"', '""')}"` : c));
        written += quoted.join(separator) + end;
        return [line, cells];
      });
      const rows = new TableRows('t', { separator, decimalMark: '.', firstLine: 1, sample: [[]] });
      const found = [];
      const drain = () => {
        while (rows.next()) found.push([rows.line, rows.cells()]);
      };
      const bytes = Buffer.from(written);
      for (let at = 0; at < bytes.length; drain())
        rows.feed(bytes.subarray(at, (at += 1 + below(9))));
      rows.finish();
      drain();
      assert.deepEqual(found, expected, JSON.stringify(written));
    }
  });

  it('reads numbers as Number does', async () => {
    const cells = Array.from({ length: 3000 }, () => {
      const value = (random() - 0.5) * 10 ** below(12);
      return pick([value.toFixed(below(12)), value.toExponential(), String(value)]);
    });
    assert.deepEqual(
      await numbers(cells.map((cell) => `a\t${cell}\n`).join('')),
      cells.map(Number),
    );
  });

  it('reads decimal commas', async () => {
    assert.deepEqual(await numbers('a;1,234\nb;-2,5e1\n'), [1.234, -25]);
    assert.deepEqual(await numbers('a\t1,234\nb\t0,5\n'), [1.234, 0.5]);
    assert.deepEqual(await numbers('a;1.234\nb;0.5\n'), [1.234, 0.5]);
  });

  const FAULTS = [
    ['a,1\n\nb,ten\n', /line 3, column 2: "ten" is not a number/],
    ['a,1\nb,0x10\n', /"0x10" is not a number/],
    ['a,1\nb,1e999\n', /"1e999" is not a number/],
    ['a,1\nb,\n', /line 2, column 2: is empty/],
    ['a\t1\nb\t1,234\n', /"1,234" could be a fraction or have a thousands/],
    ['a;1\nb;1.234\n', /"1.234" could be a fraction or have a thousands/],
    ['a,1\n"b,2\nc,3\n', /line 2: a quote \("\) is not closed/],
    ['\n# nothing\n', /is empty; expected a table/],
    ['a,1\nb\0,2\n', /line 2: holds binary data/],
    [`a,1\n${'b'.repeat(70_000)},2\n`, /line 2: column 1 is longer than 64 kB/],
    ['b'.repeat(9 << 20), /line 1: is longer than 8 MB/],
    ['b\t'.repeat(600_000), /more than 500000 columns/],
    [workbook({ data: [['a', 1], [], ['b', 'ten']] }), /line 3, column 2: "ten"/],
    [workbook({ data: TABLE }).subarray(0, 300), /not a whole xlsx workbook/],
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /is an xls/],
  ];
  for (const [content, message] of FAULTS)
    it(`refuses with ${message}`, () =>
      assert.rejects(numbers(content), { code: 'BAD_INPUT', message }));
});

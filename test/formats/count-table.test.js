import assert from 'node:assert/strict';
import { messagesOf } from '../../dist/error.js';
import { readCountTable } from '../../dist/formats/genes/count-table.js';
import { useFolder } from '../support/folder.js';
import { seededRandom } from '../support/simulate.js';
import { workbook } from '../support/workbook.js';

describe('reading a count table', () => {
  const folder = useFolder();
  const read = (content) => readCountTable(folder.write(content));
  const TABLE = {
    guides: ['a', 'b'],
    genes: ['G', 'control'],
    samples: ['0', '14'],
    counts: [Float64Array.of(10, 0), Float64Array.of(2.5, 7)],
    warnings: [],
  };
  const LAYOUTS = {
    "MAGeCK's layout": 'sgRNA\tGene\t0\t14\na\tG\t10\t2.5\nb\t\t0\t7\n',
    'semicolons, a title and an empty column': 'Counts;;;;\rsgRNA;gene;0;14;\ra;G;10;2,5;\rb;;0;7;',
    'row numbers and the gene first': ',gene,guide,0,14\n0,G,a,10,2.5\n1,NA,b,0,7\n',
    "R's row names": 'gene 0 14\na G 10 2.5\nb NA 0 7\n',
    'a header in a comment': '#sgRNA,gene,0,14\na,G,10,2.5\nb,,0,7\n',
    xlsx: workbook({
      counts: [
        ['sgRNA', 'gene', 0, 14],
        ['a', 'G', 10, 2.5],
        ['b', '', 0, 7],
      ],
    }),
  };
  for (const [layout, content] of Object.entries(LAYOUTS))
    it(`reads ${layout}`, async () => assert.deepEqual(await read(content), TABLE));

  it('warns about dates, repeated guides and rows made comments', async () => {
    const { warnings } = await read('id,gene,x\na,2-Sep,1\n#b,G,1\na,G,1\n');
    assert.match(
      messagesOf(warnings).join('|'),
      /line 3: rows that start with "#".*"2-Sep".*more than one row/,
    );
  });

  it('leaves out columns of text and a row of totals, and says so', async () => {
    const table = await read(
      'id,seq,gene,0,14,note\na,ACGT,G,10,2.5,ok\nb,CCGT,,0,7,\nTotal,,,10,9.5,\n',
    );
    assert.deepEqual({ ...table, warnings: [] }, TABLE);
    assert.match(messagesOf(table.warnings).join('|'), /"seq".*"note".*line 4: a row of totals/);
  });

  const FAULTS = [
    ['gene,x,y\nG,1,2\n', /no column names the guides/],
    ['id,gene,x\na,G,-1\n', /line 2, column 3: the count -1 is negative/],
    ['id,gene,x\na,G,NA\n', /line 2, column 3: "NA" is not a number/],
    ['id,gene,x\na,G,\n', /line 2, column 3: is empty/],
    ['id,gene,x,y\na,G,1,2\nb,G,1', /line 3: has 3 cells, but the header has 4/],
    ['id,gene,x\na,G,1\nb,G,1,234\n', /line 3: has 4 cells/],
    ['id,gene,x,x\na,G,1,2\n', /two samples are named "x"/],
    ['id,gene,x\na,G,1.867\nb,G,2434\nc,G,921\n', /line 2, column 3: "1.867" could be/],
    ['id,gene,x\na,G,1.867\nb,G,2.434\n', /could be a fraction or have a thousands/],
    ['a,G,1,2\nb,G,3,4\n', /expected a header/],
    ['id,gene\na,G\n', /no sample columns/],
    ['id,gene,x\n', /no guides/],
  ];
  for (const [content, message] of FAULTS)
    it(`refuses with ${message}`, () =>
      assert.rejects(read(content), { code: 'BAD_INPUT', message }));

  it('gives a sound table or an error of its own for damaged files', async () => {
    const random = seededRandom(5);
    const below = (n) => Math.floor(random() * n);
    const contents = Object.values(LAYOUTS);
    const marks = Buffer.from('\0\t\n\r ",;#-.e1\xff', 'latin1');
    for (let round = 0; round < 500; round++) {
      const bytes = Buffer.from(contents[round % contents.length]);
      for (let n = below(3); n >= 0; n--) bytes[below(bytes.length)] = marks[below(marks.length)];
      const table = await read(bytes).catch((error) =>
        assert.equal(error.name, 'BandseqError', error.stack),
      );
      for (const counts of table?.counts ?? []) {
        assert.equal(counts.length, table.guides.length);
        assert.ok(counts.every((count) => count >= 0 && count < Infinity));
      }
    }
  });
});

import assert from 'node:assert/strict';
import { BandseqError } from '../../dist/error.js';
import { readAssembly } from '../../dist/formats/extents/assembly.js';
import { readExtents } from '../../dist/formats/extents/extents.js';
import { readIntervals } from '../../dist/formats/extents/intervals.js';
import { readEdges } from '../../dist/formats/genes/edge-table.js';
import { readExpressionMatrix } from '../../dist/formats/genes/expression-matrix.js';
import { readNames } from '../../dist/formats/genes/name-list.js';
import { readBatches } from '../../dist/formats/reads/reads.js';
import { readSampleSheet } from '../../dist/formats/sample-sheet.js';
import { readSites } from '../../dist/formats/vcf-sites.js';
import { useFolder } from '../support/folder.js';
import { between, seededRandom } from '../support/simulate.js';

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 150);
const CONTIGS = [{ name: 'c', length: 100 }];
const PIECES = [...'\n\r\t ,;"\'#@+>-.:09N\0\xff', '\r\n', '//', '1e999', '9'.repeat(25), 'Total'];

function damage(random, text) {
  for (let edits = between(random, 1, 4); edits > 0; edits--) {
    const at = between(random, 0, text.length);
    const from = between(random, 0, text.length);
    const piece = [PIECES[between(random, 0, PIECES.length - 1)], '', text.slice(from, from + 20)];
    const dropped = [0, 0, 1, 1, 8, Infinity][between(random, 0, 5)];
    text = text.slice(0, at) + piece[between(random, 0, 3) % 3] + text.slice(at + dropped);
  }
  return Buffer.from(text, 'latin1');
}

const isPosition = (value) => Number.isInteger(value) && value >= 0;

/** For each parser, a reader that checks what must hold of any result, and some sound files. */
const PARSERS = {
  reads: [
    async (path) => {
      for await (const { count, offsets, bases } of readBatches(path))
        assert.ok(count > 0 && offsets[count] <= bases.length);
    },
    '@a/1\nACGT\n+\nII#I\n@b x\nAC\nGN\n+b\n@I\n+I\n',
    '>a\nACGU\nAC\n>b\nRYAC\n',
    'ACGT\nAC.T\n',
  ],
  references: [
    async (path) => {
      for (const [name, { length }] of await readAssembly(path, 'lengths'))
        assert.ok(name !== '' && length > 0);
    },
    '>a one\nACGT\nacgn\n;note\n>b\nAC\n',
    'LOCUS  a  8 bp\nVERSION  a.1\nORIGIN\n  1 acgt acgt\n//\n',
    'a\t8\t3\t60\t61\nb\t2\t15\t60\t61\n',
  ],
  VCF: [
    (path) =>
      readSites(path, CONTIGS, (contig, start, ref) =>
        assert.ok(contig === 0 && isPosition(start) && start + ref.length <= 100),
      ),
    '##contig=<ID=c,length=100>\n#CHROM\nc\t5\t.\tA\tT\t.\nc\t98\t.\tACG\tA,<DEL>\nd\t1\t.\tA\tC\n',
  ],
  intervals: [
    async (path) => {
      for (const { start, end } of await readIntervals(path, CONTIGS))
        assert.ok(isPosition(start) && isPosition(end) && start < end && end <= 100);
    },
    'track x\nc\t0\t10\nc\t20\t100\n',
    '@SQ\tSN:c\tLN:100\nc\t1\t10\t+\tx\n',
    'c:1-10\nc:50+\nc\n',
  ],
  'sample sheets': [
    async (path) => {
      for (const { sample, reads } of await readSampleSheet(path))
        assert.ok(sample !== '' && reads.length > 0);
    },
    'sample,fastq_1,fastq_2,rg\nx,a.fq,b.fq,"ID:1,LB:2"\ny,c.fq,,\n',
    'x\ta.fq\tb.fq\ny\tc.fq\n',
  ],
  extents: [
    (path) =>
      readExtents(path, {
        setLength: (_, length) => assert.ok(isPosition(length)),
        add: ({ start, end }) => assert.ok(isPosition(start) && isPosition(end)),
      }),
    'Rname,Start,End,Size\nc,0,10,10\nc,5,50,45\n',
    'r\t50\t0\t50\t+\tc\t100\t5\t55\t50\t50\t60\tNM:i:0\n'.repeat(2),
    '@SQ\tSN:c\tLN:100\nr\t0\tc\t5\t60\t4M\t*\t0\t0\tACGT\tIIII\tBX:Z:A-1\n',
  ],
  matrices: [
    async (path) => {
      const { genes, expression } = await readExpressionMatrix(path, { maxGenes: 99 });
      assert.equal(genes.length, expression.length);
      for (const values of expression) assert.ok(values.every(Number.isFinite));
    },
    'gene,note,a,b,c\nX,one,1,2.5,3\nY,two,4,5,-6\n',
    'X\tY\n1\t2\n3\t4\n5\t6\n',
  ],
  edges: [
    (path) =>
      readEdges(path, (from, to, weight) => assert.ok(from && to && Number.isFinite(weight))),
    'src,dst,weight\nX,"\'=Y",0.5\nY,X,1e-3\n',
    'X Y 1\nY X 2\n',
  ],
  'name lists': [
    async (path) => assert.ok((await readNames(path)).every(Boolean)),
    'X\n"Y, Z"\nW\n',
  ],
};

describe('damaged files', () => {
  const folder = useFolder();
  before(() => ['a.fq', 'b.fq', 'c.fq'].forEach((name) => folder.write('', name)));

  for (const [kind, [read, ...files]] of Object.entries(PARSERS)) {
    it(`give a sound result or a one-line error for ${kind}`, async () => {
      const random = seededRandom(8);
      for (const text of files) await read(folder.write(text, 'input'));
      for (let round = 0; round < ROUNDS; round++) {
        const bytes = damage(random, files[round % files.length]);
        await read(folder.write(bytes, 'input')).catch((error) =>
          assert.ok(
            error instanceof BandseqError && /input: [^\n]+$/.test(error.message),
            `${JSON.stringify(bytes.toString('latin1'))}: ${error.stack}`,
          ),
        );
      }
    });
  }
});

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import * as bandseq from '../dist/api.js';
import { readIntervals } from '../dist/formats/extents/intervals.js';
import { readCountTable } from '../dist/formats/genes/count-table.js';
import { readSites } from '../dist/formats/vcf-sites.js';
import { refuse } from './support/cli.js';
import { useFolder } from './support/folder.js';
import { fasta, fastq, randomBases, seededRandom, substitute, tile } from './support/simulate.js';

const NAMES = [
  '<img/src=x/onerror=alert(1)>',
  "x');DROP/**/TABLE/**/samples;--",
  '=HYPERLINK("x","y")',
  '@SUM(1)',
  '-2+3',
  "'=1+1",
  '$(id)`id`',
  '__proto__',
];
/** BED has no quoting, so these would not do for contigs. */
const GENES = [...NAMES, '#1', '"a"', '"b'];
const SAMPLE = `=1+1 <b>"a";'--`;

const quoted = (name) => `"${name.replaceAll('"', '""')}"`;
const tsv = (rows) => rows.map((row) => `${row.map(quoted).join('\t')}\n`).join('');

describe('names that look like code', () => {
  const folder = useFolder();
  const random = seededRandom(3);
  const column = async (db, query) =>
    (await bandseq.sql({ db, query })).map((row) => Object.values(row).join(' ')).sort();

  async function exported(options, suffix) {
    const output = folder.fresh(suffix);
    await ('query' in options ? bandseq.sql : bandseq.exportResults)({ ...options, output });
    const text = readFileSync(output, 'utf8');
    if (suffix === '.csv') {
      const cells = text.match(/"(?:[^"]|"")*"|[^,\n]+/g).filter((cell) => isNaN(Number(cell)));
      assert.deepEqual(
        cells.filter((cell) => /^"?[=+@-]/.test(cell)),
        [],
      );
    }
    return [output, text];
  }

  it('stay text as contigs and samples', async () => {
    const sequences = NAMES.map((name) => [name, randomBases(random, 400)]);
    const contigs = NAMES.map((name) => ({ name, length: 400 }));
    const [index, db, bam] = [folder.fresh(), folder.fresh(), folder.fresh('.sam')];
    const reference = folder.write(fasta(Object.fromEntries(sequences)));
    await bandseq.buildIndex({ input: reference, output: index });
    const reads = folder.write(
      fastq(sequences.flatMap(([, bases]) => tile(substitute(bases, 200), 100, 5))),
    );
    for (const sample of [SAMPLE, '@other'])
      await bandseq.query({
        index,
        reads,
        db,
        sample,
        threads: 1,
        bam: sample === SAMPLE ? bam : undefined,
      });
    assert.deepEqual(
      await column(db, "SELECT sample, contig, pos FROM variants WHERE sample != '@other'"),
      NAMES.map((name) => `${SAMPLE} ${name} 201`).sort(),
    );

    const [vcf, vcfText] = await exported({ db, kind: 'vcf', sample: SAMPLE });
    assert.ok(vcfText.includes(`\tFORMAT\t${SAMPLE}\n`));
    assert.equal(vcfText.match(/^##contig=<ID=[^<>,"'`()\s]+,length=400>$/gm).length, NAMES.length);
    const sites = [];
    await readSites(vcf, contigs, (contig, start) => sites.push([contig, start]));
    assert.deepEqual(
      sites,
      NAMES.map((_, contig) => [contig, 200]),
    );

    const sam = readFileSync(bam, 'utf8');
    const declared = Array.from(sam.matchAll(/^@SQ\tSN:([^\t]+)/gm), ([, name]) => name);
    assert.deepEqual(declared.map(decodeURIComponent), NAMES);
    assert.ok(sam.includes(`\tSM:${SAMPLE}`));
    for (const line of sam.match(/^[^@\n].*/gm)) assert.ok(declared.includes(line.split('\t')[2]));

    const [, consensus] = await exported({ db, kind: 'fasta', sample: SAMPLE });
    assert.deepEqual(consensus.match(/(?<=^>).*/gm), NAMES);
    const [bed] = await exported({ db, kind: 'coverage', sample: SAMPLE });
    const covered = new Set((await readIntervals(bed, contigs)).map(({ contig }) => contig));
    assert.deepEqual([...covered], [...NAMES.keys()]);
    await exported({ db, kind: 'distances' }, '.csv');
    await exported({ db, query: 'SELECT sample, contig FROM variants', format: 'csv' }, '.csv');
  });

  it('stay text as guides and genes, and count tables read back', async () => {
    const guides = GENES.map((name) => [name, randomBases(random, 20), name]);
    const library = folder.write(tsv([['id', 'sequence', 'gene'], ...guides]));
    const reads = folder.write(fastq(guides.flatMap(([, bases]) => Array(20).fill(bases))));
    const [db, names] = [folder.fresh(), ['=a', '@b']];
    const samples = names.map((name) => ({ name, reads }));
    await bandseq.count({ library, db, samples, offsets: [0], threads: 1 });
    for (const suffix of ['.csv', '.tsv']) {
      const table = await readCountTable((await exported({ db, kind: 'counts' }, suffix))[0]);
      assert.deepEqual([table.guides, table.genes, table.samples], [GENES, GENES, names]);
    }
    await bandseq.enrich({ db, control: ['=a'], treatment: ['@b'] });
    assert.deepEqual(await column(db, 'SELECT gene FROM gene_tests'), GENES.toSorted());
    await exported({ db, kind: 'genes' }, '.csv');
  });

  it('stay text in networks, and edges read back', async () => {
    const edges = GENES.map((gene, i) => [gene, GENES.at(i - 1), `${i + 1}`]);
    const db = folder.fresh();
    await bandseq.network({ import: [folder.write(tsv(edges))], db, sample: SAMPLE });
    await exported({ db, kind: 'vertices' }, '.csv');
    for (const suffix of ['.csv', '.tsv']) {
      const [again, [path]] = [folder.fresh(), await exported({ db, kind: 'edges' }, suffix)];
      await bandseq.network({ import: [path], db: again });
      assert.deepEqual(
        await column(again, 'SELECT regulator, target, weight FROM edges'),
        edges.map((edge) => edge.join(' ')).sort(),
      );
    }
  });

  it('are refused, and shown escaped, if they could steer a terminal', () => {
    const [name, db] = ['a\x1b[2J\x9b', folder.fresh()];
    for (const args of [
      ['index', folder.write(`>${name}\n${randomBases(random, 99)}\n`), '-o', db],
      ['network', '--import', folder.write(`${name},b,1\n`), '--db', db],
      ['network', folder.write(`gene,a,b,c\n${name},1,2,3\nb,3,1,2\n`), '--db', db],
    ])
      refuse(args, 1, /"a\\u001b\[2J\\u009b" has a tab, line break or control character/);
  });
});

import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { breakpoints, count, enrich, network, query, report, screen, sql } from '../dist/api.js';
import { useFolder } from './support/folder.js';
import { ROOT } from './support/manual.js';
import { indexOf } from './support/samples.js';
import { tsv } from './support/screen-counts.js';
import { fastq, randomBases, seededRandom, tile } from './support/simulate.js';

describe('warning codes', () => {
  const captures = (path, pattern) =>
    Array.from(readFileSync(join(ROOT, path), 'utf8').matchAll(pattern), (match) => match[1]);

  it('are the same in the source and in docs/warnings.md', () => {
    const used = readdirSync(join(ROOT, 'src'), { recursive: true })
      .filter((name) => name.endsWith('.ts'))
      .flatMap((name) => captures(join('src', name), /\bcode: '([a-z][a-z\d_]*)'/g));
    const listed = captures('docs/warnings.md', /^\| `(\w+)` +\|/gm);
    assert.ok(used.includes('low_depth'));
    assert.deepEqual(listed.sort(), [...new Set(used)].sort());
  });
});

describe('stored warnings', () => {
  const folder = useFolder();
  const random = seededRandom(3);
  const guides = Array.from({ length: 8 }, (_, i) => [`g${i}`, randomBases(random, 20), `G${i}`]);
  const readsOf = (rows) => folder.write(fastq(rows.flatMap(([, bases]) => Array(40).fill(bases))));
  let db;
  beforeEach(() => (db = folder.fresh('.sqlite')));

  async function stored() {
    const rows = await sql({ db, query: 'SELECT kind, name, code FROM warnings' });
    return rows.map((row) => Object.values(row).join(' ')).sort();
  }

  async function assertStoresMessages({ warnings }) {
    const rows = await sql({ db, query: 'SELECT message FROM warnings' });
    assert.deepEqual(rows.map(({ message }) => message).sort(), warnings.toSorted());
  }

  it("of a count are each sample's own and the library's, until it is replaced", async () => {
    const good = { name: 'good', reads: readsOf(guides) };
    const alien = { name: 'alien', reads: readsOf([['x', randomBases(random, 20)]]) };
    const library = folder.write(tsv([...guides, ['again', guides[0][1], 'G0']]));
    const { warnings } = await count({ db, library, samples: [good, alien], threads: 1 });
    assert.match(warnings.join('\n'), /^.*repeats the sequence.*\nsample alien: no read .*$/);
    const ofAlien = ['screen alien poor_matching', 'screen alien repeated_sequences'];
    assert.deepEqual(await stored(), [...ofAlien, 'screen good repeated_sequences']);
    const sound = folder.write(tsv(guides));
    await count({ db, library: sound, samples: [good], threads: 1, force: true });
    assert.deepEqual(await stored(), ofAlien);
  });

  it('of a comparison stay apart from a sample of its name, in the report too', async () => {
    const rows = guides.map(([id, , gene], i) => [id, gene, 50 + i, 60 - i]);
    const table = (...more) => folder.write(tsv([['sgRNA', 'gene', 'a', 'b'], ...rows, ...more]));
    const options = { db, control: 'a', treatment: 'b', comparison: 'same', force: true };
    const summary = await enrich({ ...options, counts: table(['g9', '2-Sep', 5, 5]) });
    await network({ db, import: [folder.write('A\tB\t0.5\n')], sample: 'same' });
    assert.deepEqual(await stored(), ['comparison same genes_as_dates']);
    await assertStoresMessages(summary);
    const { verdicts } = await report({ db, output: folder.fresh('.html') });
    assert.deepEqual(
      verdicts.map(({ status, concerns }) => [status, concerns]),
      [
        ['check', [`Warning: ${summary.warnings[0]}.`]],
        ['good', []],
      ],
    );
    await enrich({ ...options, counts: table() });
    assert.deepEqual(await stored(), []);
  });

  it('of a screen go with its samples and its comparison', async () => {
    await screen({
      db,
      library: folder.write(tsv([...guides, ['g0', randomBases(random, 20), 'G0']])),
      control: readsOf(guides),
      experiment: readsOf(guides),
      controlGuides: folder.write('g1\ng2\nnone\n'),
      output: folder.path('run'),
      threads: 1,
    });
    assert.deepEqual(await stored(), [
      'comparison run unknown_controls',
      'screen run_control repeated_ids',
      'screen run_experiment repeated_ids',
    ]);
  });

  it('of a network include those of its matrix', async () => {
    const values = Array.from({ length: 12 }, () => [random(), random(), 1]);
    const summary = await network({
      db,
      matrix: folder.write(tsv([['A', 'B', 'FLAT'], ...values])),
      regulators: folder.write('A\nNONE\n'),
      sample: 'net',
      genesIn: 'columns',
      trees: 2,
      threads: 1,
    });
    assert.deepEqual(await stored(), [
      'network net constant_genes',
      'network net unknown_regulators',
    ]);
    await assertStoresMessages(summary);
  });

  it("of breakpoints include the reader's and the rules'", async () => {
    const extents = folder.write('a\t0\t3000\na\t100\t4000\nTotal\t100\t7000\n');
    const summary = await breakpoints({ db, extents, sample: 'draft', depthCutoff: 9 });
    assert.deepEqual(await stored(), [
      'extents draft rule_out_of_reach',
      'extents draft totals_row',
    ]);
    await assertStoresMessages(summary);
  });

  it('of a sample sheet go with each sample, and are said once', async () => {
    const chr = randomBases(random, 2000);
    const reads = () => folder.write(fastq(tile(chr, 100, 5)));
    const sheet = `sample,reads\ncl\xf4ne,${reads()}\nother,${reads()}\n`;
    const summaries = await query({
      db,
      index: await indexOf(folder, { chr }),
      sampleSheet: folder.write(Buffer.from(sheet, 'latin1')),
      threads: 1,
    });
    assert.deepEqual(await stored(), ['genome clône text_encoding', 'genome other text_encoding']);
    assert.match(summaries.flatMap(({ warnings }) => warnings).join('\n'), /^.*Windows-1252.*$/);
  });
});

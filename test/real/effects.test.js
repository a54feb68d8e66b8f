// Effects on real annotations: against breseq's answers, known mutations, and translating the mutated gene.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readDatabase } from '../../dist/storage/sqlite/database.js';
import { storedFeatures } from '../../dist/storage/sqlite/genome/feature-store.js';
import { storedContigs } from '../../dist/storage/sqlite/genome/stored-genome.js';
import { bandseq, DATABASE, exportVcf, queryCommand, select } from '../../tools/bench/bandseq.ts';
import { dataFile } from '../../tools/bench/public-data.ts';
import { scratchFolder } from '../../tools/bench/scratch.ts';
import { run, sh } from '../../tools/bench/shell.ts';
import { checkAgainstTranslation, plantVariants } from '../support/effect-oracle.js';
import { splicedContig } from '../support/simulate-genes.js';
import { fastq, seededRandom, tile } from '../support/simulate.js';

/** Returns the folder that holds the database. */
function queried(reference, reads, ...indexFlags) {
  const cwd = scratchFolder();
  run(bandseq('index', dataFile(reference), ...indexFlags, '-o', 'index'), { cwd });
  run(queryCommand('index', [reads], 1), { cwd });
  return cwd;
}

function basesOf(reference) {
  const text = readFileSync(dataFile(reference), 'utf8');
  return text
    .split(/^(?:ORIGIN|>).*$/m)[1]
    .replace(/[^a-z]/gi, '')
    .toUpperCase();
}

/** Plants variants on the stored features of a reference. */
async function assertTranslations(folder, reference) {
  const { features, circular } = await readDatabase(join(folder, DATABASE), (database) =>
    storedFeatures(database, storedContigs(database, 1)[0]),
  );
  assertPlanted({ bases: basesOf(reference), features, circular });
}

function assertPlanted(contig) {
  const counts = checkAgainstTranslation(contig, plantVariants(seededRandom(5), contig, 4000));
  const checked = Object.values(counts).reduce((sum, count) => sum + count);
  console.log(`      ${checked} effects agree`);
  assert.ok(checked > 2000);
  for (const term of ['start_lost', 'stop_lost', 'stop_gained', 'inframe_deletion'])
    assert.ok(counts[term] > 0, term);
}

describe('effects on lambda', () => {
  let folder;
  before(() => (folder = queried('lambda/lambda.gbk', dataFile('lambda/reads.fastq.gz'))));

  it("are breseq's", () => {
    const lines = readFileSync(dataFile('lambda/expected-effects.tsv'), 'utf8').split('\n');
    for (const line of lines.slice(1).filter(Boolean)) {
      const [pos, alt, ...expected] = line.split('\t');
      const rows = select(
        folder,
        `SELECT locus_tag, CASE effect WHEN 'missense_variant' THEN 'nonsynonymous'
          WHEN 'intergenic_region' THEN 'intergenic' ELSE iif(impact = 'LOW', 'synonymous', effect) END AS kind,
          codon, aa_ref, aa_alt
        FROM effects WHERE pos = ${pos} AND alt = '${alt}' ORDER BY locus_tag`,
      );
      const found = Object.keys(rows[0]).map((key) => rows.map((row) => row[key]).join('|'));
      assert.deepEqual(found, expected, line);
    }
  });

  it('reach bcftools as ANN, with 16 parts to an entry', () => {
    const { stdout, stderr } = run(
      sh`bcftools view -Ou ${exportVcf(folder)} | bcftools query -f '%ANN\n'`,
    );
    const entries = stdout.trim().split(/[\n,]/);
    assert.equal(stderr, '');
    assert.equal(entries.length, select(folder, 'SELECT pos FROM effects').length);
    for (const entry of entries) assert.equal(entry.split('|').length, 16, entry);
  });

  it('agree with translation', () => assertTranslations(folder, 'lambda/lambda.gbk'));
});

describe('effects on SARS-CoV-2', () => {
  const reference = 'sars-cov-2/reference.fa';
  let folder;
  before(() => {
    const bases = [...basesOf(reference)];
    const changes = { 14_408: 'T', 23_403: 'G', 28_881: 'A', 28_882: 'A', 28_883: 'C' };
    for (const [pos, base] of Object.entries(changes)) bases[pos - 1] = base;
    bases.splice(21_764, 6);
    const reads = join(scratchFolder(), 'reads.fq');
    writeFileSync(reads, fastq(tile(bases.join(''), 100, 5)));
    folder = queried(reference, reads, '--annotation', dataFile('sars-cov-2/genes.gff3'));
  });

  it("have the names that the Alpha variant's mutations go by", () => {
    const rows = select(
      folder,
      "SELECT gene || ' ' || aa_change AS name FROM effects ORDER BY pos",
    );
    assert.deepEqual(
      rows.map(({ name }) => name),
      ['ORF1ab P4715L', 'S H69_V70del', 'S D614G', 'N R203K', 'N R203K', 'N G204R'],
    );
  });

  it('agree with translation', () => assertTranslations(folder, reference));
});

describe('effects on E. coli', () => {
  const reference = 'is-elements/reference.gbk';
  /** Each large change's genes, by `effects` and by where the features lie. */
  const assertNamed = (folder, effect, where) => {
    const named = select(
      folder,
      `SELECT DISTINCT pos, gene FROM effects WHERE effect = '${effect}' AND filter = 'PASS' ORDER BY 1, 2`,
    );
    const expected = select(
      folder,
      `SELECT DISTINCT v.pos, coalesce(f.gene, f.locus_tag) AS gene FROM variants v JOIN features f ON ${where}
      WHERE f.kind <> 'mobile_element' AND v.filter = 'PASS' ORDER BY 1, 2`,
    );
    assert.ok(expected.length > 0);
    assert.deepEqual(named, expected);
  };

  it('name the genes that new copies of IS1 break', () => {
    const folder = queried(reference, dataFile('is-elements/insertions.fq.gz'));
    assertNamed(
      folder,
      'feature_elongation',
      "sv_type = 'insertion' AND v.pos >= f.pos AND v.end_pos < f.end_pos",
    );
  });

  it('name the genes that deletions remove, and agree with translation', async () => {
    const folder = queried(reference, dataFile('is-elements/deletions.fq.gz'));
    assertNamed(
      folder,
      'transcript_ablation',
      "sv_type = 'deletion' AND v.pos < f.pos AND v.end_pos >= f.end_pos",
    );
    await assertTranslations(folder, reference);
  });
});

describe('effects on simulated spliced genes', () => {
  it('agree with translation', () => assertPlanted(splicedContig(seededRandom(7), 40)));
});

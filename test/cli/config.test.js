import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { sql } from '../../dist/api.js';
import { bandseq, refuse, succeed } from '../support/cli.js';
import { useFolder } from '../support/folder.js';
import { fasta, fastq, randomBases, seededRandom, tile } from '../support/simulate.js';

describe('--config', () => {
  const folder = useFolder();
  const genome = randomBases(seededRandom(3), 600);

  it('takes required flags, sections and paths from the file, and lets flags win', async () => {
    const config = folder.write(
      'db: run.sqlite\nquiet: yes\nmin-depth: 9\nindex:\n  output: ref.index\nquery:\n  sample: 007\n  min-depth: 3\n  min-quality: 25\n  interleaved: false\n  ignore-contigs: [b, c]\n',
    );
    const reference = folder.write(fasta({ a: genome, b: 'ACGTTGCA', c: 'TTGACCA' }));
    assert.equal(succeed(['index', reference, '--config', config]).stderr, '');
    const reads = folder.write(fastq(tile(genome, 100, 10)));
    succeed(['query', folder.path('ref.index'), reads, '--min-quality', '30', '--config', config]);
    const db = folder.path('run.sqlite');
    const [{ sample, parameters }] = await sql({ db, query: 'SELECT * FROM samples' });
    const { minDepth, minQuality } = JSON.parse(parameters);
    assert.deepEqual([sample, minDepth, minQuality], ['007', 3, 30]);
    const contigs = await sql({ db, query: 'SELECT DISTINCT contig FROM consensus' });
    assert.deepEqual(contigs, [{ contig: 'a' }]);

    const json = JSON.stringify({ db, export: { output: 'out.vcf', sample: ['007'] } }, null, '\t');
    succeed(['export', 'vcf', '--config', folder.write(Buffer.from(`\ufeff${json}`, 'utf16le'))]);
    assert.ok(existsSync(folder.path('out.vcf')));
  });

  it('still asks for a required flag', () => {
    const { status, stderr } = bandseq(['index', 'x.fa', '--config', folder.write('')]);
    assert.equal(status, 2);
    assert.match(stderr, /required option '-o, --output/);
  });

  for (const [text, cause] of [
    ['minDepth: 3', /bad.yaml: unknown key "minDepth"; write "min-depth"/],
    ['sql:\n  ploidy: 2', /bad.yaml: unknown key "sql.ploidy"/],
    ['threads: many', /bad.yaml: "threads" .* must be a number/],
    ['force: 3', /bad.yaml: "force" .* true or false/],
    ['db: [a, b]', /bad.yaml: "db" .* must be text/],
    ['db: a\ndb: b', /bad.yaml: cannot be read .* line 2/],
    ['- threads', /bad.yaml: expected flags/],
  ]) {
    it(`refuses with ${cause}`, () =>
      refuse(['query', 'i', 'r', '--config', folder.write(text, 'bad.yaml')], 2, cause));
  }
});

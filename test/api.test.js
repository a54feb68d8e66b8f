import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { inspect } from 'node:util';
import * as api from '../dist/api.js';
import { unpack } from './fixtures/snapshot.js';
import { useFolder } from './support/folder.js';
import { optionsOf } from './support/option-types.js';

const QUERY = { index: 'genome.index', reads: 'haploid.fq.gz' };
const COUNT = { library: 'guides.index', samples: [{ reads: 'before.fq.gz' }] };
const STORED = { db: 'results.sqlite' };

/** Each function that takes options: its name, its options' type, and the fewest that it runs with. */
const CALLS = [
  ['buildIndex', 'IndexOptions', { input: 'reference.fa', output: 'new.index' }],
  ['query', 'QueryOptions', QUERY],
  ['query', 'SheetOptions', { index: 'genome.index', sampleSheet: 'sheet.csv' }],
  ['annotate', 'AnnotateOptions', { ...STORED, annotation: 'genes.gff3' }],
  ['count', 'CountOptions', COUNT],
  ['enrich', 'EnrichOptions', { ...STORED, control: 'after', treatment: 'before' }],
  ['enrich', 'DesignOptions', { ...STORED, design: 'design.tsv' }],
  [
    'screen',
    'ScreenOptions',
    { library: 'guides.index', control: 'before.fq.gz', experiment: 'after.fq.gz', output: 'run' },
  ],
  ['breakpoints', 'BreakpointsOptions', { extents: 'molecules.tsv' }],
  ['network', 'NetworkOptions', { matrix: 'expression.tsv' }],
  ['sql', 'SqlOptions', { ...STORED, query: 'SELECT sample FROM samples' }],
  ['sql', 'SqlOutputOptions', { ...STORED, query: 'SELECT sample FROM samples', output: 'out' }],
  ['exportResults', 'ExportOptions', { ...STORED, kind: 'edges', output: 'out' }],
  ['report', 'ReportOptions', STORED],
  ['demo', 'DemoOptions', {}],
];

const JOBS = [
  ['query', 'QueryOptions', QUERY],
  ['count', 'CountOptions', COUNT],
  ['network', 'NetworkOptions', { matrix: 'expression.tsv' }],
];

/** Types that one function tells apart by the options that are present. */
const OTHER_FORM = {
  QueryOptions: 'SheetOptions',
  SheetOptions: 'QueryOptions',
  EnrichOptions: 'DesignOptions',
  DesignOptions: 'EnrichOptions',
  SqlOptions: 'SqlOutputOptions',
};

/** `given`, with every other option of the type present but undefined. */
function padded(type, given = {}) {
  const all = [type, OTHER_FORM[type] ?? type].flatMap(optionsOf);
  const options = { ...Object.fromEntries(all.map(({ name }) => [name, undefined])), ...given };
  if (given.samples) options.samples = given.samples.map((one) => padded('CountSample', one));
  return options;
}

describe('the options of the library', () => {
  const folder = useFolder();
  const home = process.cwd();

  /** Default paths count from the working folder, so each run gets a new one with the fixtures. */
  function enterNewFolder() {
    const path = folder.fresh();
    unpack(path);
    process.chdir(path);
    writeFileSync('sheet.csv', 'sample,reads\nfirst,haploid.fq.gz\n');
    writeFileSync('genes.gff3', 'chromosome\t.\trRNA\t1\t900\t.\t+\t.\tgene=rrs\n');
    writeFileSync('design.tsv', 'Samples\tlate\nbefore\t0\nafter\t1\n');
  }
  beforeEach(enterNewFolder);
  afterEach(() => process.chdir(home));

  describe('when undefined', () => {
    async function outcome(run) {
      enterNewFolder();
      // The size of an index varies with LevelDB's log.
      const result = JSON.stringify(await run(), (key, value) => (key === 'bytes' ? 0 : value));
      return { result, written: existsSync('out') && readFileSync('out', 'utf8') };
    }

    for (const [name, type, given] of CALLS)
      it(`are absent for ${name} with ${type}`, async () => {
        const plain = await outcome(() => api[name](given));
        assert.ok(plain.result ?? plain.written);
        assert.deepEqual(await outcome(() => api[name](padded(type, given))), plain);
      });

    for (const [command, type, given] of JOBS)
      it(`are absent for the tasks of a split ${command}`, async () => {
        const workDir = 'work';
        let state = await api.split({ command, options: padded(type, { ...given, workDir }) });
        for (; state.tasks > 0; state = await api.merge(workDir))
          for (let task = 1; task <= state.tasks; task++)
            await api.runTask(padded('TaskOptions', { workDir, task }));
        enterNewFolder();
        const whole = await api[command](given);
        assert.deepEqual({ ...state.summary, reusedChunks: 0 }, { ...whole, reusedChunks: 0 });
      });

    for (const [command, type, given] of JOBS.slice(0, 2))
      it(`are absent for the plan of a ${command}`, async () => {
        const job = { command, options: padded(type, given) };
        const { reads, local, setUps } = await api.plan(job, padded('PlanOptions'));
        assert.ok(reads > 0 && local.length > 0);
        assert.deepEqual(setUps, []);
      });

    it('are absent for a FuzzyIndex, new or reopened', async () => {
      const parametersOf = async (path, options) => {
        const index = await api.FuzzyIndex.open(path, options);
        await index.close();
        return index.parameters;
      };
      const unset = padded('FuzzyIndexOptions');
      assert.deepEqual(await parametersOf('padded', unset), await parametersOf('plain'));
      const chosen = await parametersOf('chosen', { k: 7, threshold: 0.8 });
      assert.deepEqual(await parametersOf('chosen', unset), chosen);
    });
  });

  describe('when required and missing', () => {
    const missing = (name) => ({ code: 'BAD_USAGE', message: `\`${name}\` is required` });
    const task = ['runTask', 'TaskOptions', { workDir: 'work', task: 1 }];

    for (const [name, type, given] of [...CALLS, task]) {
      // Without their own option, these three are the function's other form. A demo requires nothing.
      if (['SheetOptions', 'DesignOptions', 'SqlOutputOptions', 'DemoOptions'].includes(type))
        continue;
      it(`are named by ${name}`, async () => {
        const needed = optionsOf(type).filter(({ optional }) => !optional);
        for (const option of needed)
          await assert.rejects(
            api[name]({ ...given, [option.name]: undefined }),
            missing(option.name),
          );
        await assert.rejects(api[name](), api.BandseqError);
      });
    }

    it('are named inside a job or a sample', async () => {
      const samples = [{ name: 'a' }];
      await assert.rejects(api.count({ ...COUNT, samples }), missing('reads'));
      for (const run of [api.split, api.plan]) {
        await assert.rejects(run(), missing('command'));
        await assert.rejects(run({ command: 'query' }), missing('options'));
        await assert.rejects(run({ command: 'query', options: { index: 'i' } }), missing('reads'));
        const options = { ...COUNT, samples };
        await assert.rejects(run({ command: 'count', options }), missing('reads'));
        await assert.rejects(run({ command: 'sql', options: {} }), /`command` must be one of/);
      }
    });

    it('are named by the functions that take a path', async () => {
      await assert.rejects(api.info(), missing('path'));
      await assert.rejects(api.verify(), missing('path'));
      await assert.rejects(api.merge(), missing('workDir'));
    });
  });

  describe('when wrong', () => {
    async function assertNamesNoFlag(run, label) {
      const error = await run.then(
        () => assert.fail(`${label} was accepted`),
        (thrown) => thrown,
      );
      assert.ok(error instanceof api.BandseqError, `${label}: ${error.stack}`);
      assert.doesNotMatch(error.message, /--|\s-[a-z]\b|[\uf8f0-\uf8f2]/, label);
      assert.doesNotMatch(error.commandLineMessage, /[\uf8f0-\uf8f2]/, label);
    }

    /** A wrong value for each option that is a number, a list of numbers or one of a few words. */
    function wrongValues(typeName) {
      return optionsOf(typeName).flatMap(({ name, type }) => {
        if (type === 'number') return [{ [name]: NaN }];
        if (type === 'number[]') return [{ [name]: [NaN] }];
        return type.includes('"') ? [{ [name]: 'wrong' }] : [];
      });
    }

    /** Mistakes that no type shows: options that conflict, or that do not fit the data. */
    const MISTAKES = {
      IndexOptions: [{ output: 'genome.index' }, { input: 'library.tsv', idColumn: 'none' }],
      QueryOptions: [
        { ...STORED, sample: 'haploid' },
        { ploidy: 2, minFraction: 0.1 },
        { bam: QUERY.reads },
        { readGroups: ['wrong'] },
        { readGroups: ['ID:a', 'ID:b'] },
        { mates: ['a.fq', 'b.fq'] },
        { ignoreContigs: ['*'] },
        { sparkOption: ['a=b'] },
      ],
      CountOptions: [{ ...STORED }, { library: 'library.tsv', sequenceColumn: 'none' }],
      EnrichOptions: [
        { control: [] },
        { control: 'none' },
        { normalise: 'total', controlGuides: 'list.txt' },
      ],
      ScreenOptions: [{ output: 'folder/' }],
      BreakpointsOptions: [{ extents: undefined }, { from: 'haploid' }, { maxGap: 5 }],
      NetworkOptions: [
        { matrix: undefined },
        { matrix: undefined, import: ['edges.tsv'], genesIn: 'rows' },
        { targetRange: [0, 1] },
      ],
      SqlOptions: [{ query: 'DELETE FROM samples' }, { db: undefined }, { db: '' }],
      ExportOptions: [
        { mageck: true },
        { full: true },
        { mask: 'targets.bed' },
        { kind: 'distances', mask: '' },
        { kind: 'fasta' },
        { kind: 'vcf', sample: 'haploid,haploid' },
        { kind: 'genes', comparison: 'none' },
        { kind: 'breakpoints', sample: 'molecules', output: 'cut.fa' },
      ],
      ReportOptions: [{ output: STORED.db }],
    };

    for (const [name, type, given] of CALLS)
      it(`give a message without flags from ${name} with ${type}`, async () => {
        for (const wrong of [...wrongValues(type), ...(MISTAKES[type] ?? [])]) {
          enterNewFolder();
          await assertNamesNoFlag(api[name]({ ...given, ...wrong }), inspect(wrong));
        }
      });

    it('give a message without flags from split, runTask and merge', async () => {
      await assertNamesNoFlag(api.split({ command: 'query', options: QUERY }), 'no workDir');
      await assertNamesNoFlag(api.merge('genome.index'), 'no job');
      await api.split({ command: 'query', options: { ...QUERY, workDir: 'work' } });
      for (const wrong of wrongValues('TaskOptions'))
        await assertNamesNoFlag(
          api.runTask({ workDir: 'work', task: 1, ...wrong }),
          inspect(wrong),
        );
    });

    it('give a message without flags from plan', async () => {
      const job = { command: 'query', options: QUERY };
      for (const wrong of [...wrongValues('PlanOptions'), { price: [1, 2] }])
        await assertNamesNoFlag(api.plan(job, wrong), inspect(wrong));
    });

    it('give a message without flags from FuzzyIndex', async () => {
      for (const wrong of wrongValues('FuzzyIndexOptions'))
        await assertNamesNoFlag(api.FuzzyIndex.open(folder.fresh(), wrong), inspect(wrong));
    });
  });
});

import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { tsImport } from 'tsx/esm/api';

const { importRule } = await tsImport('./tools/lint/import-rule.ts', import.meta.url);

const BASICS = ['error.ts', 'version.ts', 'system', 'kernel'];
const LOWER = [...BASICS, 'seq', 'runtime', 'formats', 'storage'];
const RECORDS = 'query/genome/records';
const STEPS = ['mapping', 'prepare', 'calling', 'structural', 'bam'].map(
  (step) => `query/genome/${step}`,
);
const JOBS = [
  'index',
  'query/genome',
  'query/guides',
  'query/assembly',
  'analysis',
  'analysis/annotation',
];

/** Each part of src, and the others that it may import. */
const LAYERS = {
  'error.ts': [],
  'version.ts': [],
  system: ['error.ts'],
  kernel: ['error.ts'],
  seq: BASICS,
  runtime: BASICS,
  formats: [...BASICS, 'seq'],
  storage: [...BASICS, 'seq'],
  index: LOWER,
  [RECORDS]: LOWER,
  ...Object.fromEntries(STEPS.map((step) => [step, [...LOWER, 'index', RECORDS]])),
  'query/genome/stages': [...LOWER, 'index', RECORDS, ...STEPS],
  'query/genome': [
    ...LOWER,
    'index',
    RECORDS,
    ...STEPS,
    'query/genome/stages',
    'analysis/annotation',
  ],
  'query/guides': [...LOWER, 'index'],
  'query/assembly': LOWER,
  analysis: [...BASICS, 'runtime', 'formats', 'storage'],
  'analysis/annotation': [...BASICS, 'seq', 'formats', 'storage'],
  export: [...BASICS, 'seq', 'formats', 'storage'],
  report: [...BASICS, 'seq', 'formats', 'storage', 'export'],
  workflows: [...LOWER, ...JOBS, 'export', 'report'],
  'api.ts': [...LOWER, ...JOBS, 'export', 'report', 'workflows'],
  cli: [...BASICS, 'api.ts'],
};

export default tseslint.config(
  { ignores: ['dist', '.cache', 'src/kernel/bindings.ts'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
  {
    files: ['**/*.ts', '**/*.cts'],
    extends: [tseslint.configs.strict],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  { files: ['**/*.cts'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  // AssemblyScript has 64-bit integers.
  { files: ['**/*.as.ts'], rules: { 'no-loss-of-precision': 'off' } },
  {
    files: ['src/**'],
    plugins: { bandseq: { rules: { imports: importRule(LAYERS) } } },
    rules: { 'bandseq/imports': 'error' },
  },
  {
    files: ['src/**'],
    ignores: ['src/storage/**'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: '[source.value=/^(better-sqlite3.*|level|classic-level)$/]',
          message: 'only src/storage opens a database',
        },
      ],
    },
  },
);

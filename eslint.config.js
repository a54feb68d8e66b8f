import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const LOWER = ['seq', 'runtime', 'formats', 'storage'];

/** Each folder of src, and the other folders that it may import. */
const MAY_IMPORT = {
  seq: [],
  runtime: [],
  formats: ['seq'],
  storage: ['seq'],
  index: LOWER,
  query: [...LOWER, 'index'],
  analysis: ['formats', 'storage', 'runtime'],
  export: ['seq', 'formats', 'storage'],
  screen: [...LOWER, 'query', 'analysis', 'export'],
  // It writes its file, and counts SNP distances, with the code that the exports use.
  report: ['storage', 'formats', 'export'],
  demo: [...LOWER, 'index', 'query', 'analysis', 'report'],
  jobs: [...LOWER, 'index', 'query', 'analysis'],
  cli: ['api'],
};

function importRule(folder) {
  const allowed = [folder, ...MAY_IMPORT[folder]];
  const barred = [...Object.keys(MAY_IMPORT), 'api'].filter((name) => !allowed.includes(name));
  const patterns = [[`^(\\.\\.\\x2f)+(${barred.join('|')})(\\x2f|\\.js)`, 'import direction']];
  if (folder !== 'storage') {
    patterns.push(['^(better-sqlite3|level|classic-level)$', 'only src/storage opens a database']);
  }
  const selectors = patterns.map(([pattern, reason]) => ({
    selector: `:matches(ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration)[source.value=/${pattern}/]`,
    message: `src/${folder} may not import this (${reason}); see docs/architecture.md`,
  }));
  return {
    files: [`src/${folder}/**`],
    rules: { 'no-restricted-syntax': ['error', ...selectors] },
  };
}

export default tseslint.config(
  { ignores: ['dist', '.cache'] },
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
  Object.keys(MAY_IMPORT).map(importRule),
);

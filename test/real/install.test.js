import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { scratchFolder } from '../../tools/bench/scratch.ts';
import { run, sh } from '../../tools/bench/shell.ts';
import { assertLambdaCalls, lambdaSample } from './lambda.js';

const PROJECT = fileURLToPath(new URL('../..', import.meta.url));
const { devDependencies } = JSON.parse(readFileSync(join(PROJECT, 'package.json'), 'utf8'));

/** `npm run` puts this project's tools on the PATH, where they would hide a missing dependency. */
const OUTSIDE_PATH = process.env.PATH.split(delimiter)
  .filter((folder) => !folder.includes('node_modules'))
  .join(delimiter);

/** Fails to compile if the entry has no declarations, or if they say `any`. */
const CONSUMER = `
import { buildIndex, FuzzyIndex, query } from 'bandseq';

export function misuse(): void {
  // @ts-expect-error
  void buildIndex(1, 2);
  // @ts-expect-error
  void query(1, 2);
}

console.log(typeof buildIndex, typeof query, typeof FuzzyIndex);
`;

function tarball() {
  const folder = scratchFolder();
  const { stdout } = run(sh`npm pack --pack-destination ${folder}`, { cwd: PROJECT });
  return join(folder, stdout.trimEnd().split('\n').at(-1));
}

/** The tarball holds the working tree; the git URL, the last commit. */
const SOURCES = {
  'npm pack': tarball,
  'a git URL': () => `git+${pathToFileURL(PROJECT).href.replace(/\/$/, '')}`,
};

for (const [name, source] of Object.entries(SOURCES)) {
  describe(`installed from ${name}`, () => {
    let folder;
    const runThere = (command) =>
      run(`PATH="$PWD/node_modules/.bin:$PATH"; ${command}`, {
        cwd: folder,
        env: { ...process.env, PATH: OUTSIDE_PATH },
      });

    before(() => {
      folder = scratchFolder();
      writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
      const packages = [source(), `@types/node@${devDependencies['@types/node']}`];
      runThere(sh`source ${join(PROJECT, '.ci/addon-build.sh')}
        npm install --prefer-offline ${packages}`);
    });

    it('runs the demo, which leaves variants in a database', () => {
      assert.notEqual(runThere('bandseq demo -o demo').stdout, '');
      const { stdout } = runThere(`sqlite3 demo/*.sqlite 'SELECT count(*) FROM variants'`);
      assert.ok(Number(stdout) > 0, stdout);
    });

    it('finds the mutations in the lambda reads', () => {
      const { genbank, reads } = lambdaSample();
      runThere(sh`bandseq index ${genbank} -o lambda
        bandseq query lambda ${reads} --sample evolved
        bandseq export vcf --sample evolved -o evolved.vcf`);
      assertLambdaCalls(join(folder, 'evolved.vcf'));
    });

    it('is a library for strict TypeScript', () => {
      writeFileSync(join(folder, 'consumer.ts'), CONSUMER);
      const tsc = join(PROJECT, 'node_modules/.bin/tsc');
      runThere(sh`${tsc} --strict --module nodenext --lib es2023 --types node consumer.ts >&2`);
      assert.equal(runThere('node consumer.js').stdout, 'function function function\n');
    });
  });
}

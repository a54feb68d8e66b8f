import assert from 'node:assert/strict';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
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

let packed;

/** Holds the working tree. It is not built again, since other tests are running from the build. */
function tarball() {
  if (packed) return packed;
  const folder = scratchFolder();
  const pack = sh`npm pack --ignore-scripts --pack-destination ${folder}`;
  const { stdout } = run(pack, { cwd: PROJECT });
  return (packed = join(folder, stdout.trimEnd().split('\n').at(-1)));
}

/** Holds the last commit. npm installs and builds a clone of it, from the lock file. */
const gitUrl = () => `git+${pathToFileURL(PROJECT).href.replace(/\/$/, '')}`;

const INSTALLS = [
  { name: 'packed', node: 20, source: tarball, hasCompiler: true },
  { name: 'packed, with no compiler', node: 22, source: tarball },
  {
    name: 'packed, with no compiler and no scripts',
    node: 24,
    source: tarball,
    flags: ['--ignore-scripts'],
  },
  { name: 'from a git URL, with no compiler', node: 24, source: gitUrl },
];

for (const { name, node, source, hasCompiler = false, flags = [] } of INSTALLS) {
  describe(`installed on Node ${node}, ${name}`, () => {
    let folder;
    let nodeFolder;

    function runThere(command) {
      const PATH = [join(folder, 'node_modules/.bin'), join(nodeFolder, 'bin'), OUTSIDE_PATH];
      const setUp = sh`source ${join(PROJECT, '.ci/addon-build.sh')}`;
      return run(`${setUp}; ${hasCompiler ? '' : 'export CC=false CXX=false;'} ${command}`, {
        cwd: folder,
        env: { ...process.env, PATH: PATH.join(delimiter), npm_config_nodedir: nodeFolder },
      });
    }

    before(() => {
      folder = scratchFolder();
      nodeFolder = run(sh`${join(PROJECT, '.ci/install-node')} ${node}`).stdout.trimEnd();
      assert.match(runThere('node --version').stdout, new RegExp(`^v${node}\\.`));
      writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
      const packages = [source(), `@types/node@${devDependencies['@types/node']}`];
      runThere(sh`npm install --prefer-offline ${flags} ${packages}`);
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

    if (hasCompiler) {
      it('is mended by the command that it prints when the SQLite addon is missing', () => {
        const select = `bandseq sql 'SELECT 41 + 1' --db demo/*.sqlite`;
        rmSync(join(folder, 'node_modules/better-sqlite3/build'), { recursive: true });
        const { stdout: message } = runThere(`! ${select} 2>&1`);
        assert.match(message, /^bandseq: [^\n]+ build it with: npm [^\n]+\n$/);
        runThere(message.split('build it with: ')[1]);
        assert.match(runThere(select).stdout, /42/);
      });
    }
  });
}

import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { unpack } from '../fixtures/snapshot.js';
import { useFolder } from '../support/folder.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const MAJOR = parseInt(process.versions.node) >= 22 ? 13 : 12;
const SQLITES = ['better-sqlite3', 'better-sqlite3-13'];

describe('an installation that lacks an addon', () => {
  const folder = useFolder();

  /** A copy of the build, whose packages are the real ones but for those `unbuilt` or `absent`. */
  function installation({ unbuilt = [], absent = [] }) {
    const root = folder.fresh();
    for (const name of ['dist', 'package.json'])
      fs.cpSync(join(ROOT, name), join(root, name), { recursive: true });
    fs.mkdirSync(join(root, 'node_modules'));
    for (const name of fs.readdirSync(join(ROOT, 'node_modules'))) {
      if (name.startsWith('.') || absent.includes(name)) continue;
      const [from, to] = [ROOT, root].map((parent) => join(parent, 'node_modules', name));
      const filter = (path) => !/^.(build|prebuilds|deps)$/.test(path.slice(from.length));
      if (unbuilt.includes(name)) fs.cpSync(from, to, { recursive: true, filter });
      else fs.symlinkSync(from, to, 'junction');
    }
    unpack(join(root, 'work'));
    return fs.realpathSync(root);
  }

  function node(root, ...words) {
    return spawnSync(process.execPath, words, { cwd: join(root, 'work'), encoding: 'utf8' });
  }

  /** Runs a command that must fail with one line, and returns that line. */
  function complaint(root, line) {
    const { status, stderr } = node(root, '../dist/cli/main.cjs', ...line.split(' '));
    assert.match(stderr, /^bandseq: [^\n]+\n$/);
    assert.equal(status, 1);
    return stderr.trimEnd().replace(root, 'ROOT');
  }

  it("says how to build SQLite's, before it maps any read", () => {
    const root = installation({ unbuilt: SQLITES });
    fs.writeFileSync(join(root, 'work/cut.fq'), '@read\nACGT\n');
    const script = MAJOR === 12 ? 'install' : 'build-release';
    for (const line of ['sql SELECT(1) --db results.sqlite', 'query genome.index cut.fq']) {
      assert.match(
        complaint(root, line),
        new RegExp(`: the SQLite addon .* npm run ${script} --prefix "ROOT.node_modules.better-`),
      );
    }
  });

  it("says how to build LevelDB's, and does not call the index damaged", () => {
    const root = installation({ unbuilt: ['level', 'classic-level'] });
    for (const line of ['index reference.fa -o new.index', 'verify genome.index']) {
      assert.match(
        complaint(root, line),
        /^bandseq: the LevelDB addon .* npm run install --prefix "ROOT.node_modules.classic-level"$/,
      );
    }
  });

  it('never loads the release of better-sqlite3 that is for another Node', () => {
    const root = installation({ absent: SQLITES });
    const other = join(root, 'node_modules/better-sqlite3');
    fs.mkdirSync(other);
    const manifest = { version: MAJOR === 12 ? '13.2.0' : '12.11.1', main: 'crash.js' };
    fs.writeFileSync(join(other, 'package.json'), JSON.stringify(manifest));
    fs.writeFileSync(join(other, 'crash.js'), 'process.exit(139)');
    assert.match(
      complaint(root, 'info results.sqlite'),
      new RegExp(`needs better-sqlite3 ${MAJOR}, .* "npm install better-sqlite3@${MAJOR}"`),
    );
  });

  it('can be imported without SQLite, and then throws its own error', () => {
    const program = `const { sql } = await import('../dist/api.js');
      await sql({ db: 'results.sqlite', query: 'SELECT 1' }).catch((e) => console.log(e.name, e.code));`;
    const run = node(installation({ absent: SQLITES }), '--input-type=module', '-e', program);
    assert.equal(run.stdout, 'BandseqError FAILED\n', run.stderr);
  });
});

describe('the lock file', () => {
  const { packages } = JSON.parse(fs.readFileSync(join(ROOT, 'package-lock.json'), 'utf8'));

  // `npm update` on a newer Node would lock 13 twice, and leave a clone on Node 20 with neither.
  it('holds both releases of better-sqlite3', () => {
    const majors = SQLITES.map((name) => parseInt(packages[`node_modules/${name}`].version));
    assert.deepEqual(majors, [12, 13]);
  });
});

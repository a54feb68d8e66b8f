import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { sql } from '../dist/api.js';
import { MAIN, succeed } from './support/cli.js';
import { useFolder } from './support/folder.js';
import { PAGES, ROOT, simulateInputs } from './support/manual.js';

/** A shell block that matches is not run, and is listed as pending with the reason. */
const SKIPPED = [
  [/s3:\/\//, 'needs S3'],
  [/--spark\b/, 'needs a Spark cluster'],
  [/\bsbatch\b/, 'needs Slurm; test/jobs/split.test.js runs it with a stand-in'],
  [/\b(npm|npx|pip) /, 'runs a package manager'],
  [/\b(bwa|minimap2|samtools|bcftools|bedtools|dwgsim|mageck2?) /, 'needs another tool'],
];

/** These pages only read results, so they start with a database. The others start with none. */
const GIVEN_RESULTS = ['docs/reliability.md', 'docs/report.md', 'docs/sql.md', 'docs/warnings.md'];

const read = (path) => fs.readFileSync(join(ROOT, path), 'utf8');
const captures = (text, pattern) => Array.from(text.matchAll(pattern), (match) => match[1]);
const page = (name) => PAGES.find((each) => each.name === name);

function execute(cwd, program, ...args) {
  const env = { ...process.env, NODE: process.execPath, MAIN };
  return promisify(execFile)(program, args, { cwd, env });
}

const RUNNERS = {
  sh: (cwd, code) => execute(cwd, 'sh', '-ec', `bandseq() { "$NODE" "$MAIN" "$@"; }\n${code}`),
  js(cwd, code) {
    fs.writeFileSync(join(cwd, 'example.mjs'), code);
    return execute(cwd, process.execPath, 'example.mjs');
  },
  async sql(cwd, query) {
    assert.notDeepEqual(await sql({ db: join(cwd, 'bandseq.sqlite'), query }), [], 'no rows');
  },
};

const examplesOf = ({ blocks }) => blocks.filter(({ language }) => language in RUNNERS);
const reasonToSkip = ({ language, code }) =>
  language === 'sh' && SKIPPED.find(([pattern]) => pattern.test(code))?.[1];

describe("the manual's examples", () => {
  const folder = useFolder();
  /** For each block that ran, its error or null. */
  const errors = new Map();

  async function runPage({ name, blocks }) {
    const cwd = folder.fresh();
    const built = blocks.flatMap(({ code }) => captures(code, /bandseq index .* -o (\S+)/g));
    const filter = (path) => !built.includes(basename(path));
    fs.cpSync(folder.path('inputs'), cwd, { recursive: true, filter });
    if (GIVEN_RESULTS.includes(name))
      fs.copyFileSync(folder.path('results.sqlite'), join(cwd, 'bandseq.sqlite'));
    for (const { file, code } of blocks) if (file) fs.writeFileSync(join(cwd, file), code);
    for (const block of examplesOf({ blocks }).filter((each) => !reasonToSkip(each)))
      errors.set(
        block,
        await RUNNERS[block.language](cwd, block.code).then(
          () => null,
          (error) => error,
        ),
      );
  }

  // Pages share nothing, so each core takes the next that is left.
  before(async function () {
    if (process.platform === 'win32') this.skip();
    this.timeout(180_000);
    await simulateInputs(folder.path('inputs'), folder.path('results.sqlite'));
    fs.mkdirSync(folder.path('node_modules'));
    fs.symlinkSync(ROOT, folder.path('node_modules/bandseq'));
    const left = [...PAGES];
    const work = async () => {
      while (left.length > 0) await runPage(left.shift());
    };
    await Promise.all(Array.from({ length: Math.min(4, availableParallelism()) }, work));
  });

  for (const each of PAGES) {
    for (const block of examplesOf(each)) {
      const title = `${each.name}:${block.line} ${block.language}`;
      if (reasonToSkip(block)) it.skip(`${title} ${reasonToSkip(block)}`);
      else it(title, () => assert.equal(errors.get(block), null));
    }
  }
});

describe("the manual's names", () => {
  /** Each command's help. */
  const helps = new Map();
  const flagsIn = (text) => captures(text, /(?<![\w-])(--?[a-z][a-z-]*)/g);
  const flagsOf = (help) => captures(help, /^ {2}((?:-\w, )?--[a-z-]+)/gm).flatMap(flagsIn);

  before(() => {
    const [, list] = succeed(['--help']).stdout.split('Commands:');
    for (const command of captures(list, /^ {2}([a-z]+) \[options\]/gm))
      helps.set(command, succeed([command, '--help']).stdout);
  });

  /** The unknown commands and flags in a line. A line that starts with another program has none. */
  function unknownIn(line) {
    const named = /\bbandseq ([a-z]+)([^|)]*)/.exec(line);
    const [, command, rest] = named ?? /^([a-z]+)(.*)/.exec(line) ?? [];
    if (line.startsWith('--')) {
      const known = [...helps.values()].flatMap(flagsOf);
      known.push(...flagsIn(read('tools/bench/main.ts')));
      return flagsIn(line).filter((flag) => !known.includes(flag));
    }
    if (!helps.has(command)) return named && command !== 'help' ? [command] : [];
    const known = flagsOf(helps.get(command));
    return flagsIn(rest)
      .filter((flag) => !known.includes(flag))
      .map((flag) => `${command} ${flag}`);
  }

  it('tells a wrong command or flag from a right one', () => {
    const lines = ['bandseq qeury', 'bandseq count --ploidy 2', 'query --bam x', '--nope', 'ls -z'];
    assert.deepEqual(lines.flatMap(unknownIn), ['qeury', 'count --ploidy', '--nope']);
  });

  it('names only commands and flags that exist', () => {
    const unknown = PAGES.flatMap(({ name, blocks, prose }) => {
      const lines = blocks
        .filter(({ language }) => language === 'sh')
        .flatMap(({ code }) => code.replaceAll('\\\n', ' ').replace(/ #.*/g, '').split('\n'));
      const spans = captures(prose, /`([^`]+)`/g).map((span) => span.replace(/\s+/g, ' '));
      return [...lines, ...spans].flatMap(unknownIn).map((what) => `${name}: ${what}`);
    });
    assert.deepEqual(unknown, []);
  });

  it('gives every command a valid example in its help', () => {
    assert.ok(helps.has('query'));
    for (const [command, help] of helps) {
      const examples = captures(help.split(/^Examples?:$/m)[1] ?? '', /^ {2}(.+)/gm);
      assert.ok(
        examples.some((line) => line.startsWith(`bandseq ${command}`)),
        command,
      );
      assert.deepEqual(examples.flatMap(unknownIn), []);
    }
  });

  it('has no broken link or anchor', () => {
    const anchors = (name) =>
      captures(page(name).prose, /^#+ (.+)/gm).map((heading) =>
        heading
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
    const broken = PAGES.flatMap(({ name, prose }) =>
      captures(prose, /\]\((?!https?:)([^)]+)\)/g)
        .filter((link) => {
          const [path, anchor] = link.split('#');
          const target = path ? join(dirname(name), path).replaceAll('\\', '/') : name;
          if (!fs.existsSync(join(ROOT, target))) return true;
          return anchor !== undefined && !anchors(target).includes(anchor);
        })
        .map((link) => `${name}: ${link}`),
    );
    assert.deepEqual(broken, []);
  });

  it('lists every page, export and source folder', () => {
    const lacking = (name, words) => words.filter((word) => !page(name).prose.includes(word));
    const quoted = (names) => names.map((name) => `\`${name}\``);
    const api = read('src/api.ts');
    const exported = [
      ...captures(api, /^export (?:async )?function (\w+)/gm),
      ...captures(api, /^export (?:type )?\{([^}]+)\}/gm).flatMap((list) =>
        list.replaceAll('type ', '').match(/\w+/g),
      ),
    ];
    const folders = fs.readdirSync(join(ROOT, 'src')).filter((name) => !name.includes('.'));
    const links = PAGES.slice(1).map(({ name }) => `](${name})`);
    assert.deepEqual(lacking('README.md', links), []);
    assert.deepEqual(lacking('docs/library.md', quoted(exported)), []);
    assert.deepEqual(lacking('docs/architecture.md', quoted(folders)), []);
  });
});

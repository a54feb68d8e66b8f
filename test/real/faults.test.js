import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import {
  copyFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { verify } from '../../dist/api.js';
import { assertFailed, COMMANDS, Scene } from '../faults/scene.js';
import { useFolder } from '../support/folder.js';
import { stored } from '../support/staged-jobs.js';

describe('faults, at length', () => {
  const folder = useFolder();
  const READERS = [
    'export vcf --db results.sqlite',
    'sql SELECT*FROM(variants) --db results.sqlite',
    'info results.sqlite',
    'verify results.sqlite',
  ];

  for (const [name, line] of Object.entries(COMMANDS)) {
    it(`leaves each output of ${name} whole or untouched after a signal at any step`, async () => {
      const whole = new Scene(folder.fresh());
      const before = await whole.state();
      assert.equal((await whole.run(line)).status, 0);
      const after = await whole.state();
      for (const signal of ['SIGINT', 'SIGKILL']) {
        for (let step = 1; ; step++) {
          const scene = new Scene(folder.fresh());
          const run = await scene.run(line, { fault: `${signal} ${step}` });
          if (!run.stderr.includes('struck')) {
            assert.ok(step > 2);
            break;
          }
          if (signal === 'SIGINT') assert.deepEqual(scene.litter(), [], `step ${step}`);
          for (const [part, now] of Object.entries(await scene.state()))
            assert.ok(now === before[part] || now === after[part], `${signal} ${step}: ${part}`);
        }
      }
    });
  }

  it('exits quietly from every command on a closed pipe', async () => {
    const scene = new Scene(folder.fresh());
    const writers = [
      ...Object.values(COMMANDS).filter((line) => line !== COMMANDS.export),
      'screen -u before.fq.gz -s after.fq.gz -g library.tsv -o run',
      'plan genome.index haploid.fq.gz',
    ].map((line) => `${line} --json`);
    const split = [
      'query genome.index haploid.fq.gz --split --work-dir work --quiet',
      'merge work',
    ];
    for (const line of [...writers, ...split, ...READERS, 'demo', '--help', '--version']) {
      const run = await scene.run(line, { closed: ['stdout'] });
      assert.equal(run.status, 0, `${line}: ${run.stderr}`);
      assert.doesNotMatch(run.stderr, /EPIPE|unexpected/);
    }
    assert.deepEqual(scene.litter(), []);
  });

  it('names a damaged database in every command, and leaves it alone', async () => {
    const scene = new Scene(folder.fresh());
    truncateSync(scene.db, 200_000);
    const bytes = readFileSync(scene.db);
    for (const line of [...Object.values(COMMANDS), ...READERS])
      if (line !== COMMANDS.index)
        assertFailed(await scene.run(line), /results\.sqlite: the database is damaged/);
    assert.ok(readFileSync(scene.db).equals(bytes));
  });

  describe('on a full disk, where a small one can be mounted', () => {
    let scene;
    let disk;
    const mount = (options) => spawnSync('mount', ['-t', 'tmpfs', '-o', options, 'tmpfs', disk]);
    beforeEach(function () {
      scene = new Scene(folder.fresh());
      mkdirSync((disk = scene.path('disk')));
      if (mount('size=4k').status === 0) return writeFileSync(`${disk}/filler`, Buffer.alloc(4096));
      disk = undefined;
      this.skip();
    });
    afterEach(() => disk && spawnSync('umount', [disk]));

    for (const [what, line, env] of [
      ['an index', 'index reference.fa -o disk/new.index'],
      ['the temporary folder', COMMANDS.query, { TMPDIR: 'disk' }],
      ['a BAM file', COMMANDS.query.replace('new.bam', 'disk/new.bam')],
      ['an export', COMMANDS.export.replace('new.fa', 'disk/new.fa')],
    ]) {
      it(`says so for ${what}`, async () => {
        const before = await scene.state();
        assertFailed(await scene.run(line, { env }), /the disk is full/);
        assert.deepEqual([scene.litter(), readdirSync(disk)], [[], ['filler']]);
        assert.deepEqual(await scene.state(), before);
      });
    }

    it('says so for the spill', async () => {
      writeFileSync(
        scene.path('many.fq.gz'),
        Buffer.concat(Array(300).fill(readFileSync(scene.path('haploid.fq.gz')))),
      );
      const run = await scene.run(
        'query genome.index many.fq.gz --memory 32M --db disk/new.sqlite',
      );
      assertFailed(run, /disk: the disk is full/);
      assert.deepEqual(readdirSync(disk), ['filler']);
    });

    it('keeps the samples of a database that runs out of room', async () => {
      const db = `${disk}/results.sqlite`;
      assert.equal(mount(`remount,size=${statSync(scene.db).size + 60_000}`).status, 0);
      copyFileSync(scene.db, db);
      assertFailed(await scene.run(`${COMMANDS.query} --db ${db}`), /sqlite: the disk is full/);
      assert.deepEqual([scene.litter(), (await verify(db)).problems], [[], []]);
      assert.deepEqual(stored({ db }), stored({ db: scene.db }));
    });
  });
});

import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { info } from '../../dist/api.js';
import { useFolder } from '../support/folder.js';
import { assertFailed, COMMANDS, Scene } from './scene.js';

describe('output that cannot be written', () => {
  const folder = useFolder();

  for (const [what, line, blocks, cause] of [
    ['an index', COMMANDS.index, 2, /new\.index: .*too large/],
    ['the database', COMMANDS.count, 100, /results\.sqlite: a write failed/],
    ['an export, whose older file stays', COMMANDS.export, 2, /new\.fa: .*too large/],
  ]) {
    it(`changes nothing when a size limit stops ${what}`, async () => {
      const scene = new Scene(folder.fresh());
      writeFileSync(scene.path('new.fa'), 'older');
      const before = await scene.state();
      assertFailed(await scene.run(line, { blocks }), cause);
      assert.deepEqual(await scene.state(), before);
      assert.deepEqual(scene.litter(), []);
    });
  }

  it('exits quietly on a closed pipe, and keeps the verdict of verify', async () => {
    const scene = new Scene(folder.fresh());
    for (const [line, status] of [
      ['export vcf --db results.sqlite', 0],
      ['sql SELECT*FROM(consensus) --db results.sqlite', 0],
      ['verify reference.fa --json', 1],
    ]) {
      const run = await scene.run(line, { closed: ['stdout'] });
      assert.deepEqual([run.status, run.stderr], [status, ''], line);
    }
  });

  it('fails when a named pipe is closed before the output ends', async () => {
    const scene = new Scene(folder.fresh());
    execFileSync('mkfifo', [scene.path('pipe')]);
    spawn('head', ['-c', '1', scene.path('pipe')], { stdio: 'ignore' });
    const run = await scene.run('sql SELECT*FROM(consensus),(step) -o pipe --db results.sqlite');
    assertFailed(run, /pipe: .*EPIPE/);
  });

  it('takes "-" for standard output, and makes no file of that name', async () => {
    const scene = new Scene(folder.fresh());
    const run = await scene.run('export vcf -o - --db results.sqlite');
    assert.match(run.stdout, /^##fileformat=VCF/);
    assert.ok(!existsSync(scene.path('-')));
  });

  it('stores its result when nobody reads its messages', async () => {
    const scene = new Scene(folder.fresh());
    assert.equal((await scene.run(COMMANDS.breakpoints, { closed: ['stderr'] })).status, 0);
    assert.equal((await info(scene.db)).samples.at(-1).sample, 'new');
  });
});

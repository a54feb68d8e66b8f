import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { refuse, succeed } from '../support/cli.js';
import { useFolder } from '../support/folder.js';

describe('bandseq demo', () => {
  const folder = useFolder();

  it('finds the mutations that it planted, and shows them', () => {
    const { stdout, stderr } = succeed(['demo'], { cwd: folder.path() });
    assert.match(stdout, /rpoC +missense_variant +P543Q/);
    assert.doesNotMatch(stderr, /warning/);
    assert.match(stderr, /Found (\d\d) of the \1 planted mutations/);
    assert.match(stderr, /found (\d\d) of its \1 edges/);
    assert.match(stdout, /pos +ref +alt/);
    assert.match(readFileSync(folder.path('bandseq-demo/report.html'), 'utf8'), /"Networks"/);
  });

  it("keeps out of a folder that holds someone's files", () => {
    folder.write('mine', 'reference.fa');
    refuse(['demo', '-o', folder.path()], 1, /holds other files/);
  });
});

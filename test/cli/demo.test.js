import assert from 'node:assert/strict';
import { refuse, succeed } from '../support/cli.js';
import { useFolder } from '../support/folder.js';

describe('bandseq demo', () => {
  const folder = useFolder();

  it('finds the mutations that it planted, and shows them', () => {
    const { stdout, stderr } = succeed(['demo'], { cwd: folder.path() });
    assert.match(stderr, /Found (\d\d) of the \1 planted mutations/);
    assert.match(stdout, /pos +ref +alt/);
  });

  it("keeps out of a folder that holds someone's files", () => {
    folder.write('mine', 'reference.fa');
    refuse(['demo', '-o', folder.path()], 1, /holds other files/);
  });
});

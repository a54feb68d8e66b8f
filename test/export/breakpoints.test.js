import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { asyncBufferFromFile, parquetReadObjects } from 'hyparquet';
import { breakpoints, exportResults } from '../../dist/api.js';
import { useFolder } from '../support/folder.js';

describe('exports of coverage and breakpoints', () => {
  const folder = useFolder();
  const FASTA = '>a-1\nTT\n>a note\nACGTac\ngtNNAC\n';
  let db, assembly;

  async function exported(kind, suffix, options) {
    const output = folder.fresh(suffix);
    await exportResults({ db, kind, output, ...options });
    return readFileSync(output, 'utf8');
  }

  before(async () => {
    [db, assembly] = [folder.fresh(), folder.write(FASTA)];
    const extents = folder.write('a\t7\t11\na\t1\t4\na\t2\t4\n');
    await breakpoints({ extents, assembly, depthCutoff: 1, db });
  });

  it('writes bedGraph with the empty stretches, and empty contigs last', async () => {
    const rows = ['a 0 1 0', 'a 1 2 1', 'a 2 4 2', 'a 4 7 0', 'a 7 11 1', 'a 11 12 0', 'a-1 0 2 0'];
    assert.equal(await exported('coverage'), `${rows.join('\n').replaceAll(' ', '\t')}\n`);
  });

  it('lists breakpoints from 0, in the format of the extension', async () => {
    assert.equal(await exported('breakpoints', '.bed'), 'a\t3\t4\tlow_depth\na\t6\t7\tlow_depth\n');
    assert.equal(
      await exported('breakpoints', '.CSV'),
      'Rname,breakpoint,kind\na,3,low_depth\na,6,low_depth\n',
    );
    const output = folder.fresh('.parquet');
    await exportResults({ db, kind: 'breakpoints', output });
    assert.deepEqual(
      await parquetReadObjects({ file: await asyncBufferFromFile(output) }),
      [3n, 6n].map((breakpoint) => ({ Rname: 'a', breakpoint, kind: 'low_depth' })),
    );
  });

  it('cuts the assembly, keeping every letter and making no name twice', async () => {
    assert.equal(
      await exported('breakpoints', '.fa', { assembly }),
      '>a-1\nTT\n>a-2\nACGT\n>a-3\nacg\n>a-4\ntNNAC\n',
    );
    assert.equal(
      await exported('breakpoints', '.bed', { assembly }),
      'a-1\t0\t2\ta-1\na\t0\t4\ta-2\na\t4\t7\ta-3\na\t7\t12\ta-4\n',
    );
  });

  it('refuses another assembly, a format that does not fit, and replacing the assembly', async () => {
    for (const [kind, suffix, options, message] of [
      ['breakpoints', '.fa', { assembly: folder.write('>a-1\nTT\n>a\nAC\n') }, /2 bases, not 12/],
      ['breakpoints', '.fa', { assembly: folder.write('>a-1\nTT\n') }, /"a" is missing/],
      ['breakpoints', '.fa', { assembly: folder.write('a\t12\n') }, /only lengths/],
      ['breakpoints', '.fa', {}, /add `assembly`/],
      ['breakpoints', '.csv', { assembly }, /FASTA or BED/],
      ['breakpoints', '', { assembly, output: assembly }, /is the assembly itself/],
      ['coverage', '', { assembly }, /takes no `assembly`/],
    ])
      await assert.rejects(exported(kind, suffix, options), message);
    assert.equal(readFileSync(assembly, 'utf8'), FASTA);
  });
});

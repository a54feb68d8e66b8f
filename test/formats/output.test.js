import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { writeOutput } from '../../dist/formats/output.js';
import { useFolder } from '../support/folder.js';
import { seededRandom } from '../support/simulate.js';

/** The end-of-file block of the SAM specification. */
const BGZF_END = '1f8b08040000000000ff0600424302001b0003000000000000000000';

describe('writeOutput', () => {
  const folder = useFolder();

  it('leaves the old file, and no other, when the data fails midway', async () => {
    const path = folder.write('old', 'kept.txt');
    function* failing() {
      yield 'new';
      throw new Error('midway');
    }
    await assert.rejects(writeOutput(path, failing()), /midway/);
    assert.equal(readFileSync(path, 'utf8'), 'old');
    assert.deepEqual(readdirSync(folder.path()), ['kept.txt']);
  });

  it('writes .gz as BGZF, even for data that does not compress', async () => {
    const random = seededRandom(1);
    const noise = Buffer.from(Array.from({ length: 200_000 }, () => 256 * random()));
    const path = folder.fresh('.gz');
    await writeOutput(path, ['é', noise]);
    const file = readFileSync(path);
    const blocks = [];
    for (let at = 0; at < file.length; at += blocks.at(-1).length)
      blocks.push(file.subarray(at, at + file.readUInt16LE(at + 16) + 1));
    const text = Buffer.concat(blocks.map((block) => gunzipSync(block)));
    assert.ok(text.equals(Buffer.concat([Buffer.from('é'), noise])));
    assert.equal(blocks.at(-1).toString('hex'), BGZF_END);
  });
});

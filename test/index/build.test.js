import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import { buildIndex } from '../../dist/api.js';
import { PagedPostings } from '../../dist/index/paged-postings.js';
import { PostingTable } from '../../dist/index/posting-table.js';
import { loadPostings } from '../../dist/index/stored-postings.js';
import { loadPostingsOnThreads } from '../../dist/query/genome/stages/load-stage.js';
import { withIndex } from '../../dist/storage/level/index-reader.js';
import { useFolder } from '../support/folder.js';
import { randomBases, seededRandom } from '../support/simulate.js';
import { unpackSlice } from '../support/plain-postings.js';

const bytesOf = (slice) => Buffer.from(slice.buffer, slice.byteOffset, slice.byteLength);

describe('an index on several threads', () => {
  const folder = useFolder();
  const random = seededRandom(4);
  const progress = [];
  let options, built;
  before(async () => {
    const contigs = [200_000, 40, 90_000].map((n, i) => `>c${i}\n${randomBases(random, n)}\n`);
    // So many bands make enough postings for a second thread.
    options = { input: folder.write(contigs.join('')), circular: ['c2'], bands: 48 };
    const output = folder.fresh();
    const onProgress = (each) => progress.push(each);
    built = { output, ...(await buildIndex({ ...options, output, threads: 2, onProgress })) };
  });

  it('has the id that one thread gives in several passes', async () => {
    assert.ok(8 * built.postings > 32e6);
    const { id } = await buildIndex({
      ...options,
      output: folder.fresh(),
      threads: 1,
      memory: 32e6,
    });
    assert.equal(id, built.id);
  });

  it('reports progress that rises to its total', () => {
    assert.ok(progress.every(({ done }, i) => i === 0 || done >= progress[i - 1].done));
    assert.equal(progress.at(-1).done, progress.at(-1).total);
  });

  it('loads as on one thread', () =>
    withIndex(built.output, async (reader) => {
      const name = { folder: built.output, id: built.id };
      const slices = await loadPostingsOnThreads(reader, name, 2, 1e6);
      assert.deepEqual(slices.map(bytesOf), (await loadPostings(reader)).map(bytesOf));
    }));
});

describe('the postings of index format 1', () => {
  const index = fileURLToPath(new URL('../fixtures/format-1/genome.index', import.meta.url));

  it('are packed without loss, whether loaded or paged', () =>
    withIndex(index, async (reader) => {
      const slices = await loadPostings(reader);
      const paged = new PagedPostings(reader, 1e6);
      const wanted = [];
      for (const [number, slice] of slices.entries()) {
        const name = `bands/${number.toString(16).padStart(2, '0')}`;
        const words = await reader.read(name, new Uint32Array(reader.sectionBytes(name) / 4));
        assert.deepEqual(unpackSlice(slice), words);
        if (words.length > 0) wanted.push([(number << 24) | (words[1] >>> 8), words[0]]);
      }
      assert.ok(wanted.length > 200);
      for (const [key] of wanted) paged.wanted.add(key);
      const table = new PostingTable(await paged.fetch());
      for (const [key, value] of wanted) {
        assert.ok(table.find(key) > 0);
        assert.equal(table.value(key, table.first), value);
      }
    }));
});

import assert from 'node:assert/strict';
import { fragmentCount, isPaired } from '../../dist/formats/reads/fragments.js';
import { makeLanes, readLanes } from '../../dist/formats/reads/lanes.js';
import { BATCH_READS } from '../../dist/formats/reads/read-batch.js';
import { useFolder } from '../support/folder.js';
import { fastq } from '../support/simulate.js';

const numbered = (count) => Array.from({ length: count }, (_, i) => `r${i}:x`);

describe('lanes and mates', () => {
  const folder = useFolder();
  const file = (names) => folder.write(fastq(names.map((name) => ({ name, bases: 'ACGT' }))));

  /** Each batch, as "lane: count pairs" or "lane: count reads". */
  async function batches(reads, mates, options) {
    const found = [];
    for await (const batch of readLanes(makeLanes(reads, mates), options))
      found.push(`${batch.lane}: ${fragmentCount(batch)} ${isPaired(batch) ? 'pairs' : 'reads'}`);
    return found;
  }

  const MATE_NAMES = {
    'a slash': (i, mate) => `frag${i}/${mate}`,
    Illumina: (i, mate) => `M1:7:FC:1:1101:${i}:9 ${mate}:N:0:ACGT`,
    SRA: (i) => `SRR1.${i} ${i} length=4`,
    'SRA with read ids': (i, mate) => `SRR1.${i}.${mate} ${i}`,
  };
  for (const [style, name] of Object.entries(MATE_NAMES)) {
    it(`pairs mates named in the style of ${style}`, async () => {
      const [first, second] = [1, 2].map((mate) => [1, 2, 3].map((i) => name(i, mate)));
      assert.deepEqual(await batches(file(first), file(second)), ['0: 3 pairs']);
      const interleaved = file(first.flatMap((each, i) => [each, second[i]]));
      assert.deepEqual(await batches(interleaved), ['0: 3 pairs']);
      assert.deepEqual(await batches(interleaved, [], { interleaved: false }), ['0: 6 reads']);
      assert.deepEqual(await batches(file(first)), ['0: 3 reads']);
    });
  }

  it('does not take numbered or like-named reads for pairs', async () => {
    for (const names of ['read1 read2', 'SRR1.1 SRR1.2 SRR1.3 SRR1.4', 'r r r r', '1 2 3 4']) {
      const list = names.split(' ');
      assert.deepEqual(await batches(file(list)), [`0: ${list.length} reads`]);
    }
  });

  it('pairs nameless reads when told to', async () => {
    const lines = folder.write('ACGT\nTTTT\n');
    assert.deepEqual(await batches(lines, [], { interleaved: true }), ['0: 1 pairs']);
  });

  it('reads lanes in turn', async () => {
    const files = () => [file(numbered(2)), file(numbered(5))];
    assert.deepEqual(await batches(files(), files()), ['0: 2 pairs', '1: 5 pairs']);
  });

  it('names the record at which mates fall out of step', async () => {
    await assert.rejects(batches(file(['a', 'b', 'c']), file(['a', 'c', 'd'])), {
      code: 'BAD_INPUT',
      message: /record 2 is "c", but in .* it is "b"; the mates are out of step/,
    });
    const names = ['a/1', 'a/2', 'b/1', 'b/2', 'c/1'];
    await assert.rejects(batches(file(names)), /record 5 \("c\/1"\) is not followed by its mate/);
  });

  it('notices an interleaved file that loses a mate early on', async () => {
    const names = numbered(40).flatMap((name) => [`${name}/1`, `${name}/2`]);
    await assert.rejects(batches(file(names.toSpliced(9, 1))), /record 9 .* out of step/);
  });

  it('notices a file that ends early, even on the border of a batch', async () => {
    for (const count of [3, BATCH_READS]) {
      const [short, long] = [file(numbered(count)), file(numbered(count + 1))];
      const cause = `${short}: ends after record ${count.toLocaleString('en-US')},`;
      await assert.rejects(batches(short, long), ({ message }) => message.startsWith(cause));
      await assert.rejects(batches(long, short), ({ message }) => message.startsWith(cause));
    }
  });

  it('refuses a file given twice, and lanes without mates', () => {
    assert.throws(() => makeLanes('a', 'a'), { code: 'BAD_USAGE', message: /given twice/ });
    assert.throws(() => makeLanes(['a', 'b'], 'c'), { code: 'BAD_USAGE', message: /every lane/ });
  });
});

import assert from 'node:assert/strict';
import { sql } from '../../dist/api.js';
import { Stretches } from '../../dist/seq/stretches.js';
import { GenomeWriter } from '../../dist/storage/sqlite/genome/genome-writer.js';
import * as layout from '../../dist/storage/sqlite/genome/palette.js';
import { storeSamples } from '../../dist/storage/sqlite/samples.js';
import { useFolder } from '../support/folder.js';
import { packGenome } from '../support/packed-genome.js';
import { loadParts } from '../support/parts.js';

describe('the palette', () => {
  const folder = useFolder();

  it('gives tallies back through the view, with codes of one to four bytes', async () => {
    // More distinct tallies than there are characters below the surrogates, and a partial block.
    const [distinct, length] = [58_000, 60_001];
    const genome = packGenome('A'.repeat(length));
    const countsAt = (i) => [i % distinct, (i % distinct) % 3, 0, 7, (i % distinct) % 2];
    const parts = loadParts();
    const { kernel } = parts;
    parts.startPalette(length);
    const blocks = Math.ceil(length / layout.BLOCK_BASES);
    const numbers = new Int32Array(blocks * layout.BLOCK_BASES).fill(-1);
    const tally = new Int32Array(layout.TALLY_FIELDS);
    for (let i = 0; i < length; i++) {
      tally[layout.REF] = 'A'.charCodeAt(0);
      tally[layout.BASE] = 'T'.charCodeAt(0);
      tally[layout.VOTES] = 7;
      tally.set(countsAt(i), layout.COUNTS);
      numbers[i] = parts.numberOf(kernel.put(tally));
    }
    assert.equal(new Set(numbers.subarray(0, length)).size, distinct);

    parts.encodePalette(kernel.put(numbers), numbers.length);
    const offsets = kernel.take(Uint32Array, parts.blockOffsets.value, blocks + 1);
    const consensus = {
      tallies: kernel.take(Int32Array, parts.rankedTallies.value, distinct * layout.TALLY_FIELDS),
      insertions: [],
      text: kernel.take(Uint8Array, parts.blockText.value, offsets[blocks]),
      offsets,
    };

    const db = folder.fresh();
    const sample = { name: 's', kind: 'genome', inputs: [], parameters: {} };
    const region = { from: genome.starts[0], consensus, variants: { fields: [], json: '[]' } };
    await storeSamples([sample], { db }, (database, [id]) =>
      new GenomeWriter(
        database,
        id,
        genome,
        Stretches.of([[genome.starts[0], genome.ends[0]]]),
      ).write(region),
    );
    const query = "SELECT concat_ws(',', pos, ref, base, a, c, g, t, del) AS text FROM consensus";
    const rows = await sql({ db, query: `${query} ORDER BY pos` });
    assert.equal(rows.length, length);
    for (const [i, { text }] of rows.entries()) assert.equal(text, `${i + 1},A,T,${countsAt(i)}`);
  });
});

import assert from 'node:assert/strict';
import { once } from 'node:events';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { gzipSync } from 'node:zlib';
import { buildIndex, info } from '../../dist/api.js';
import { seededRandom } from '../../dist/seq/random.js';
import { withIndex } from '../../dist/storage/level/index-reader.js';
import { openLevel } from '../../dist/storage/level/level-folder.js';
import { encodeManifest, INDEX_FORMAT, readManifest } from '../../dist/storage/level/manifest.js';
import {
  randomDna,
  refuses,
  runProgram,
  setWritable,
  snapshot,
  startProgram,
  temporaryPaths,
} from '../index/fixtures.js';

function content(folder) {
  return withIndex(folder, async (reader) => {
    const sections = {};
    for (const name of Object.keys(reader.manifest.sections))
      sections[name] = await reader.read(name, Buffer.alloc(reader.sectionBytes(name)));
    return sections;
  });
}

function genbank(name, text) {
  const lines = text
    .toLowerCase()
    .match(/.{1,60}/g)
    .map((line, i) => `${String(60 * i + 1).padStart(9)} ${line.match(/.{1,10}/g).join(' ')}\n`);
  return `LOCUS       ${name} ${text.length} bp DNA linear\nORIGIN\n${lines.join('')}//\n`;
}

describe('a stored genome index', () => {
  const path = temporaryPaths();
  const random = seededRandom(1);
  const contigs = [
    ['one', randomDna(random, 6000)],
    ['two', `${randomDna(random, 500)}NNNNRY${randomDna(random, 500)}`],
  ];
  const fasta = contigs.map(([name, text]) => `>${name}\n${text}\n`).join('');

  function build(name = 'index', text = fasta, options = {}) {
    writeFileSync(path(`${name}.ref`), text);
    return buildIndex({ input: path(`${name}.ref`), output: path(name), ...options });
  }

  it('has one id and content, however the reference is written', async () => {
    const { id } = await build();
    const expected = await content(path('index'));
    for (const [name, text] of Object.entries({
      again: fasta,
      gzip: gzipSync(fasta),
      lower: fasta.toLowerCase(),
      wrapped: fasta.replace(/[A-Z]{70}/g, '$&\n').replaceAll('\n', '\r\n'),
      genbank: contigs.map((contig) => genbank(...contig)).join(''),
    })) {
      assert.equal((await build(name, text)).id, id, name);
      assert.deepEqual(await content(path(name)), expected, name);
    }
    assert.notEqual((await build('mutant', fasta.replace('A', 'C'))).id, id);
    assert.notEqual((await build('bands', fasta, { bands: 3 })).id, id);
  });

  it('is replaced only with force, which spares other files', async () => {
    await build('index', fasta, { shards: 4 });
    writeFileSync(path('index/notes.txt'), 'mine');
    await refuses(build(), 'EXISTS', /add `force`/);
    await build('index', fasta, { force: true, shards: 1 });
    assert.deepEqual(readdirSync(path('index')).sort(), [
      'manifest.msgpack',
      'notes.txt',
      'shard-000',
    ]);
  });

  for (const replacing of [false, true]) {
    it(`survives a build that is killed midway (${replacing ? 'over an index' : 'in a new folder'})`, async () => {
      const { id } = await build('whole');
      const old = replacing && (await build('index', fasta, { bands: 1 }));
      const writer = new URL('../../dist/storage/level/index-writer.js', import.meta.url).href;
      const child = startProgram(
        `const { prototype } = (await import('${writer}')).IndexWriter;
        const { write } = prototype;
        let sections = 0;
        prototype.write = function (...given) {
          if (++sections === 200) process.kill(process.pid, 'SIGKILL');
          return write.apply(this, given);
        };
        await bandseq.buildIndex({ input: args[0], output: args[1], force: true });`,
        path('whole.ref'),
        path('index'),
      );
      assert.equal((await once(child, 'exit'))[1], 'SIGKILL');
      if (replacing) {
        assert.equal((await info(path('index'))).id, old.id);
        await content(path('index'));
      } else {
        assert.ok(!existsSync(path('index')));
      }
      assert.equal((await build('index', fasta, { force: replacing })).id, id);
      assert.deepEqual(
        readdirSync(path('.'), { recursive: true }).filter((name) => name.includes('.bandseq-')),
        [],
      );
    });
  }

  it('serves several processes at once from a read-only folder, untouched', async () => {
    await build();
    writeFileSync(
      path('reads.fa'),
      contigs[0][1]
        .match(/.{100}/g)
        .map((read, i) => `>${i}\n${read}\n`)
        .join(''),
    );
    setWritable(path('index'), false);
    const before = snapshot(path('index'));
    const source = `console.log((await bandseq.query({ index: args[0], reads: args[1], db: args[2], threads: 1 })).matched);`;
    // This reader holds its shard open for as long as the others run.
    const matched = await withIndex(path('index'), async (reader) => {
      await reader.read('genome/bases', Buffer.alloc(reader.sectionBytes('genome/bases')));
      return Promise.all(
        ['a', 'b', 'c'].map((db) => runProgram(source, path('index'), path('reads.fa'), path(db))),
      );
    });
    assert.deepEqual(matched, ['60', '60', '60']);
    assert.deepEqual(snapshot(path('index')), before);
  });

  const shard = () => path('index/shard-000');
  const table = () => `${shard()}/${readdirSync(shard()).find((name) => name.endsWith('.ldb'))}`;
  const flipMiddle = (file) => {
    const bytes = readFileSync(file);
    bytes[bytes.length >> 1] ^= 1;
    writeFileSync(file, bytes);
  };
  const changeShard = async (change) => {
    const store = await openLevel(shard(), false);
    await change(store, 'postings/00/00000000');
    await store.close();
  };
  for (const [what, harm, pattern] of [
    ['a missing page', () => changeShard((store, key) => store.del(key)), /is missing/],
    [
      'a changed page',
      () =>
        changeShard(async (store, key) => store.put(key, (await store.get(key)).fill(1, 20, 30))),
      /fails its checksum/,
    ],
    ['a flipped bit in a table', () => flipMiddle(table()), /damaged/],
    ['a truncated table', () => truncateSync(table(), 1000), /damaged/],
    ['a missing shard', () => rmSync(shard(), { recursive: true }), /shard 0 cannot be read/],
    [
      'a flipped bit in the manifest',
      () => flipMiddle(path('index/manifest.msgpack')),
      /manifest fails/,
    ],
    ['an empty manifest', () => truncateSync(path('index/manifest.msgpack')), /manifest/],
    [
      "another index's shard",
      async () => {
        await build('other', fasta, { bands: 1 });
        rmSync(shard(), { recursive: true });
        cpSync(path('other/shard-000'), shard(), { recursive: true });
      },
      /another index/,
    ],
  ]) {
    it(`notices ${what}, and can be rebuilt`, async () => {
      await build();
      await harm();
      await refuses(content(path('index')), 'BAD_INDEX', pattern);
      await build('index', fasta, { force: true });
      await content(path('index'));
    });
  }

  it('is refused in a newer format, as is a folder that is no index', async () => {
    await build();
    writeFileSync(
      path('index/manifest.msgpack'),
      encodeManifest({ ...readManifest(path('index')), format: INDEX_FORMAT + 1 }),
    );
    await refuses(info(path('index')), 'BAD_INDEX', /upgrade bandseq/);
    mkdirSync(path('empty'));
    await refuses(info(path('empty')), 'BAD_INDEX', /not a bandseq index/);
  });

  for (const [what, text, pattern] of [
    ['duplicate names', '>a x\nACGT\n>a y\nACGT\n', /line 3: duplicate contig name "a"/],
    ['no content', '', /empty/],
    ['an empty contig', '>a\n>b\nACGT\n', /"a" has no sequence/],
    ['protein', '>a\nMKVLEEF\n', /line 2: .* is not a base/],
    ['reads', '@a\nACGT\n+\nIIII\n', /looks like reads/],
    ['truncated gzip', gzipSync(fasta).subarray(0, 900), /truncated/],
    ['truncated GenBank', genbank(...contigs[0]).slice(0, 900), /truncated/],
  ]) {
    it(`is not built from a file with ${what}`, async () => {
      await refuses(build('index', text), 'BAD_INPUT', pattern);
      assert.deepEqual(readdirSync(path('.')), ['index.ref']);
    });
  }
});

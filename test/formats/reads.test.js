import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { BATCH_READS, readId } from '../../dist/formats/reads/read-batch.js';
import { ReadParser } from '../../dist/formats/reads/read-parser.js';
import { readBatches } from '../../dist/formats/reads/reads.js';
import { decodeBases } from '../../dist/seq/bases.js';
import { useFolder } from '../support/folder.js';
import { between, fastq, randomBases, seededRandom, wrap } from '../support/simulate.js';

function unpack({ count, bases, offsets, names }) {
  return Array.from({ length: count }, (_, i) => {
    const bytes = bases.subarray(offsets[i], offsets[i + 1]);
    const qualities = String.fromCharCode(...bytes.map((byte) => 33 + (byte >> 2)));
    return { name: names && readId(names, i), bases: decodeBases(bytes), qualities };
  });
}

const basesOf = (reads) => reads.map(({ bases }) => bases);

describe('reading reads', () => {
  const folder = useFolder();
  const random = seededRandom(1);
  const reads = Array.from({ length: 40 }, (_, i) => {
    const bases = randomBases(random, between(random, 30, 300));
    const rest = Array.from(bases.slice(1), () => String.fromCharCode(between(random, 35, 74)));
    // A line of qualities may start as a header or a separator does.
    return { name: `r${i}`, bases, qualities: '@+>I'[i % 4] + rest.join('') };
  });
  const spell = (record) => reads.map(record).join('');
  const plain = fastq(reads);
  const wrapped = spell(
    ({ name, bases, qualities }) =>
      `@${name} a comment\n${wrap(bases, 25)}\n+${name}\n${wrap(qualities, 25)}\n`,
  );
  const asFasta = spell(({ name, bases }) => `>${name}\n${wrap(bases, 60)}\n`);
  const asLines = spell(({ bases }) => `${bases}\n`);

  async function read(content) {
    const found = [];
    for await (const batch of readBatches(folder.write(content, 'reads.fq')))
      found.push(...unpack(batch));
    return found;
  }

  const SPELLINGS = {
    'as it is': (text) => text,
    'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
    'with bare CR': (text) => text.replaceAll('\n', '\r'),
    'with no last line end': (text) => text.trimEnd(),
    'with blank lines around': (text) => `\n\n${text}\n \n`,
    'with trailing spaces': (text) => text.replaceAll('\n', ' \t\n'),
    'with a byte-order mark': (text) => `\ufeff${text}`,
    'in UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    gzipped: (text) => gzipSync(text),
    'in gzip members that split records': (text) =>
      Buffer.concat([text.slice(0, 777), '', text.slice(777), ''].map((part) => gzipSync(part))),
  };
  for (const [how, respell] of Object.entries(SPELLINGS)) {
    it(`reads every format ${how}`, async () => {
      for (const text of [plain, wrapped]) assert.deepEqual(await read(respell(text)), reads);
      for (const text of [asFasta, asLines])
        assert.deepEqual(basesOf(await read(respell(text))), basesOf(reads));
    });
  }

  it('takes plain records in the kernel as it does line by line, damaged or not', async () => {
    // A space after a header sends its record the slow way.
    const attempt = (text) => read(text).catch(({ message }) => message.replace(/^.*?: /, ''));
    for (let trial = 0; trial < 300; trial++) {
      const length = between(random, 14, 50);
      const lines = fastq(Array.from({ length: 6 }, () => randomBases(random, length))).split('\n');
      const line = between(random, 5, 23);
      const at = between(random, 0, lines[line].length);
      const stray = ['', 'n', 'R', ' ', '\n', '\r', '+', '\x7f', 'é'][trial % 9];
      if (line % 4 > 0)
        lines[line] = lines[line].slice(0, at) + stray + lines[line].slice(at + (trial % 2));
      const end = trial % 4 < 2 ? '\n' : '\r\n';
      const padded = lines.map((text) => (text.startsWith('@read') ? `${text} ` : text));
      assert.deepEqual(await attempt(lines.join(end)), await attempt(padded.join(end)));
    }
  });

  it('gives the same reads however the text is cut', () => {
    const texts = [
      ['fastq', plain],
      ['fastq', wrapped.replaceAll('\n', '\r\n')],
      ['fasta', asFasta],
      ['lines', asLines],
    ];
    for (const [format, text] of texts) {
      const bytes = Buffer.from(text);
      const parse = (size) => {
        const parser = new ReadParser('reads', format, 33);
        for (let at = 0; at < bytes.length; at += size) {
          parser.feed(bytes.subarray(at, at + size));
          assert.equal(parser.parse(), undefined);
        }
        parser.finish();
        return unpack(parser.parse());
      };
      const whole = parse(bytes.length);
      assert.deepEqual(basesOf(whole), basesOf(reads));
      for (const size of [1, 2, 15, 16, 17, 301]) assert.deepEqual(parse(size), whole);
    }
  });

  it('keeps order across batches and chunks', async () => {
    const many = Array.from({ length: 2 * BATCH_READS + 1 }, (_, i) => {
      const { bases, qualities } = reads[i % reads.length];
      return { name: `r${i}`, bases: bases.slice(0, 40), qualities: qualities.slice(0, 40) };
    });
    assert.equal(fastq(await read(gzipSync(fastq(many)))), fastq(many));
  });

  it('takes lower case, U, IUPAC codes, dots and reads trimmed to nothing', async () => {
    const found = await read(fastq(['acgtn', '', 'AUGR.Y', '']));
    assert.deepEqual(basesOf(found), ['ACGTN', '', 'ATGNNN', '']);
  });

  it('tells Phred+64 from Phred+33', async () => {
    const qualities = async (qualities) =>
      (await read(fastq([{ bases: 'ACGT', qualities }])))[0].qualities;
    assert.equal(await qualities('hhTB'), 'II5#');
    assert.equal(await qualities('IIII'), 'IIII');
  });

  const FAULTS = [
    ['an empty file', '', /is empty/],
    ['an empty gzip', gzipSync(''), /is empty/],
    ['a table', 'gene,count\n', /is not a file of reads/],
    ['a cut record', `${fastq(['ACGT'])}@b\nACGT\n+\nII`, /middle of record 2;.*truncated/],
    ['a cut gzip', gzipSync(plain).subarray(0, 900), /truncated/],
    ['a gzip with no trailer', gzipSync(plain).subarray(0, -4), /truncated/],
    ['a damaged gzip', gzipSync(plain).fill(7, 900, 910), /damaged/],
    ['too many qualities', '@a\nACGT\n+\nIIIII\n', /record 1 has 4 bases but 5 qualities/],
    ['too few qualities', '@a\nACGT\n+\nIII\n@b\nACGT\n+\nIIII\n', /record 1 has 4 bases but 3/],
    ['a lost header', `${fastq(['ACGT'])}ACGT\n+\nIIII\n`, /record 2 starts with "A", not "@"/],
    ['a protein', '>a\nMEEPQ\n', /record 1 has "E" where a base should be/],
    ['a long read', `>a\n${'A'.repeat(1001)}\n`, /record 1 is longer than 1000/],
    ['xz', Buffer.from('fd377a585a000004', 'hex'), /compressed with xz/],
  ];
  for (const [fault, content, cause] of FAULTS) {
    it(`names the file and the cause for ${fault}`, () =>
      assert.rejects(read(content), {
        code: 'BAD_INPUT',
        message: new RegExp(`reads\\.fq: .*${cause.source}`),
      }));
  }
});

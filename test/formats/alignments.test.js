import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { BandseqError } from '../../dist/error.js';
import { messagesOf } from '../../dist/error.js';
import { isAlignments, readAlignments } from '../../dist/formats/sam/alignments.js';
import { decodeBases } from '../../dist/seq/bases.js';
import { seededRandom } from '../../dist/seq/random.js';
import { bgzf, collect, expectedLines, rawBam } from '../support/alignments.js';
import { useFolder } from '../support/folder.js';

const tabs = (text) => text.replaceAll(' ', '\t');
const HEADER = tabs(
  '@HD VN:1.6\n@SQ SN:one LN:5000\n@SQ SN:twö LN:9000000\n@RG ID:a SM:s:1 LB:x\n',
);
const BODY =
  tabs(`r1 99 one 11 60 2S3M1I2=5D1X = 90 120 ACGTNRCGT !~IIIII5# NM:i:3 AS:i:-200 BX:Z:AC-1 MI:i:70000
ré 2064 twö 1 0 4H3M9N2M one 7 -9 AACGT *ABCD OQ:Z:12345 XA:A:q de:f:0.0125 ML:B:s,-1,300 XH:H:1AE3 MI:Z:7/A
r3 4 * 0 0 * * 0 0 ACG *
r4 256 one 5 255 10M * 0 0 * * XE:Z: XB:B:C XU:i:4000000000 XI:i:-70000 XS:i:300 XC:i:-1
r5 0 one 5 0 * * 0 0 A I
`);
const SAM = HEADER + BODY;

async function* inChunks(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield Buffer.from(bytes.subarray(at, at + size));
}

const isOurs = (error) => error instanceof BandseqError && !error.message.includes('\n');
const refuses = (reading, message) =>
  assert.rejects(reading, (error) => (assert.match(error.message, message), isOurs(error)));

describe('SAM and BAM', () => {
  const folder = useFolder();
  const read = (content, take) => collect(readAlignments(folder.write(content)), take);
  const bam = (sam) => bgzf(rawBam(sam));

  for (const [format, encode] of Object.entries({
    SAM: (sam) => Buffer.from(sam),
    'gzipped SAM': gzipSync,
    'bgzipped SAM': bgzf,
    'SAM with CRLF and a byte-order mark': (sam) => `\ufeff${sam.replaceAll('\n', '\r\n')}\r\n`,
    'UTF-16 SAM': (sam) => Buffer.from(`\ufeff${sam}`, 'utf16le'),
    BAM: bam,
    'uncompressed BAM': rawBam,
  })) {
    it(`reads every field of ${format}`, async () => {
      assert.deepEqual(await read(await encode(SAM)), expectedLines(SAM));
    });

    it(`gives the header of ${format} with no records`, async () => {
      let header;
      for await (const records of readAlignments(folder.write(await encode(HEADER)))) {
        header = records.header;
        assert.equal(records.next(), false);
      }
      assert.deepEqual(header, {
        text: HEADER,
        contigs: [
          { name: 'one', length: 5000 },
          { name: 'twö', length: 9e6 },
        ],
        readGroups: [{ ID: 'a', SM: 's:1', LB: 'x' }],
      });
    });
  }

  for (const [format, encode] of Object.entries({ SAM: Buffer.from, BAM: rawBam })) {
    it(`looks up tags, and tells mapped records, in ${format}`, async () => {
      const found = await read(encode(SAM), (r) => [
        r.isMapped,
        r.tagText('BX'),
        r.tagText('MI'),
        r.tagNumber('AS') ?? r.tagNumber('de'),
      ]);
      const none = [undefined, undefined, undefined];
      assert.deepEqual(found, [
        [true, 'AC-1', '70000', -200],
        [true, undefined, '7/A', 0.0125],
        [false, ...none],
        [true, ...none],
        [false, ...none],
      ]);
      await refuses(
        read(encode(SAM), (r) => r.tagNumber('BX')),
        /(line 5|record 1) has "AC-1" in its BX tag/,
      );
    });

    it(`restores the sequenced strand and original qualities from ${format}`, async () => {
      const restore = (records) => {
        const out = new Uint8Array(records.length + 2);
        records.copyRead(out, 1, 'OQ');
        return [decodeBases(out), [...out].map((base) => base >> 2)];
      };
      const [, reversed, plain] = await read(encode(SAM), restore);
      assert.deepEqual(reversed, ['NACGTTN', [0, 20, 19, 18, 17, 16, 0]]);
      assert.deepEqual(plain, ['NACGN', [0, 30, 30, 30, 0]]);
      await refuses(read(encode(SAM.replace(':12345', ':123')), restore), /quality 4 should/);
      await refuses(read(encode(SAM.replace(':12345', ':123456')), restore), /more qualities/);
      await refuses(
        read(encode(SAM), (r) => r.copyRead(new Uint8Array(8))),
        /9 bases, and at most 8/,
      );
      await refuses(read(encode(SAM.replace('ACGTN', 'A=GTN'))), /"=" in place of bases/);
    });

    it(`reads ${format} the same in chunks of any size`, async () => {
      const sam = `${HEADER}${'@CO\tpadding\n'.repeat(400)}${BODY.repeat(20)}`;
      const path = folder.write(encode(sam));
      for (const size of [1, 2, 7, 36, 333, 5000])
        assert.deepEqual(
          await collect(readAlignments(path, inChunks(encode(sam), size))),
          expectedLines(sam),
        );
    });

    it(`reads a megabase with 80,000 CIGAR operations from ${format}`, async () => {
      const sam =
        HEADER +
        tabs(`long 0 twö 9 60 ${'25M2D'.repeat(40000)} * 0 0 ${'ACGTT'.repeat(2e5)} * NM:i:1\n`) +
        BODY;
      assert.deepEqual(await read(encode(sam)), expectedLines(sam));
    });

    it(`gives a result or its own error for damaged ${format}`, async () => {
      const path = folder.write(encode(SAM));
      const random = seededRandom(4);
      const below = (limit) => Math.floor(random() * limit);
      const whole = encode(SAM);
      const outcomes = new Set();
      for (let round = 0; round < 1000; round++) {
        const bytes = Buffer.from(whole.subarray(0, round % 5 ? undefined : below(whole.length)));
        for (let edits = 1 + below(3); edits > 0; edits--)
          bytes[below(bytes.length)] = [0, 9, 10, 255, 42, 66, below(256), below(256)][below(8)];
        const reading = collect(
          readAlignments(path, inChunks(bytes, 1 + below(600))),
          (records) => {
            assert.ok(records.start >= -1 && records.end >= records.start);
            assert.ok(records.contig < records.header.contigs.length);
            records.copyRead(new Uint8Array(99), 0, 'OQ');
            return [records.name(), records.tags(), records.tagText('MI'), records.tagNumber('NM')];
          },
        );
        outcomes.add(
          await reading.then(
            () => 'read',
            (error) => (isOurs(error) ? 'refused' : Promise.reject(error)),
          ),
        );
      }
      assert.equal(outcomes.size, 2);
    });
  }

  it('learns the contigs of SAM without a header', async () => {
    assert.deepEqual(await read(BODY), expectedLines(BODY));
    const [{ contigs }] = await read(BODY, (records) => records.header);
    assert.deepEqual(contigs, [{ name: 'one' }, { name: 'twö' }]);
  });

  it('reads a last line with no line end, and warns', async () => {
    const warnings = await read(SAM.trimEnd(), (records) => records.warnings);
    assert.equal(warnings.length, 5);
    assert.match(messagesOf(warnings[4]).join(), /may be truncated/);
  });

  it('reads standard input, piped or redirected', async () => {
    const script = `import { readAlignments } from '${new URL('../../dist/formats/sam/alignments.js', import.meta.url)}';
      for await (const records of readAlignments('-')) while (records.next()) console.log(records.flag);`;
    const run = (options) =>
      spawnSync(process.execPath, ['--input-type=module', '-e', script], {
        ...options,
        encoding: 'utf8',
      });
    const whole = await bam(SAM);
    assert.equal(run({ input: whole }).stdout, '99\n2064\n4\n256\n0\n');
    const cut = openSync(folder.write(whole.subarray(0, -28)));
    assert.match(run({ stdio: [cut] }).stderr, /standard input: has no BGZF end-of-file block/);
    closeSync(cut);
  });

  it('names the line of a fault in SAM', async () => {
    for (const [from, to, message] of [
      ['one 11', 'one eleven', /line 5 has "eleven" as its POS/],
      ['one 11', 'one 4294967307', /line 5 has "4294967307" as its POS/],
      ['r3 4', 'r3 ', /line 7 has "" as its FLAG/],
      ['256 one', '256 three', /line 8 names contig "three", which is not in the header/],
      ['10M', '10Q', /line 8 has "10Q" as its CIGAR/],
      ['10M', '10M5', /line 8 has "10M5" as its CIGAR/],
      ['2S3M', '2S4M', /line 5 has 9 bases but a CIGAR for 10/],
      ['*ABCD', 'ABCD', /line 6 has 5 bases but 4 qualities/],
      [' ACG *', '', /line 7 has 9 of the 11/],
      ['r3', '@SQ', /line 7 is a header line among the records/],
      ['LN:5000', 'LN:long', /line 2 has "long" where a contig's length/],
      ['SN:twö', 'SN:one', /lists contig "one" twice/],
      ['0 A I\n', '0', /ends in the middle of line 9/],
    ])
      await refuses(read(SAM.replace(tabs(from), tabs(to))), message);
  });

  it('refuses a cut or damaged BAM', async () => {
    const [raw, whole] = [rawBam(SAM), await bam(SAM)];
    await refuses(read(whole.subarray(0, -28)), /no BGZF end-of-file block/);
    await refuses(read(whole.subarray(0, -60)), /looks truncated/);
    await refuses(read(await bgzf(raw.subarray(0, -1))), /middle of record 5/);
    await refuses(read(await bgzf(raw.subarray(0, 30))), /middle of its header/);
    raw.writeInt32LE(2, rawBam(HEADER).length + 4);
    await refuses(read(raw), /record 1 names contig number 3/);
  });

  it('refuses what is neither', async () => {
    await refuses(read('CRAM\x03\x00name'), /is CRAM; .*samtools view/);
    await refuses(read(''), /is empty/);
    await refuses(read('@read1\nACGT\n+\nIIII\n'), /line 1 .* no SAM header line/);
    await refuses(collect(readAlignments(folder.fresh())), /no such file/);
  });

  it('tells alignments from other inputs by their head', () => {
    const long = tabs(`r 0 one 1 60 ${'25M2D'.repeat(900)}`);
    for (const head of [SAM, BODY, rawBam(SAM), `\ufeff${BODY}`, long, 'CRAM\x03\x00'])
      assert.equal(isAlignments(Buffer.from(head)), true);
    for (const head of [
      '',
      '@HD1 1:N\nACGT\n+\nIIII\n',
      'BAM 1 2\n',
      'CRAM 1 2\n',
      'Rname Start End Size BX MI Reads\n',
      '1 100 200 7 60 * 100 200 0 1 100 0\n',
      'r 900 0 900 + one 5000 10 910 880 900 60\n',
    ])
      assert.equal(isAlignments(Buffer.from(tabs(head))), false, head);
  });
});

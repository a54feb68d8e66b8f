// SAM and BAM files made from plain records, straight from the specification.
import { bgzfBlocks } from '../../dist/formats/bgzf.js';
import { decodeBases } from '../../dist/seq/bases.js';
import { cigarText } from '../../dist/seq/cigar.js';

const WRITERS = {
  c: 'Int8',
  C: 'UInt8',
  s: 'Int16LE',
  S: 'UInt16LE',
  i: 'Int32LE',
  I: 'UInt32LE',
  f: 'FloatLE',
};

function numbers(type, ...values) {
  const size = { c: 1, s: 2 }[type.toLowerCase()] ?? 4;
  const bytes = Buffer.alloc(size * values.length);
  values.forEach((value, i) => bytes[`write${WRITERS[type]}`](value, i * size));
  return bytes;
}

const list = (type, values) => Buffer.concat(values.map((value) => numbers(type, Number(value))));
const counted = (bytes) => Buffer.concat([numbers('I', bytes.length), bytes]);

function smallestType(value) {
  if (value < 0) return value >= -128 ? 'c' : value >= -32768 ? 's' : 'i';
  return value < 256 ? 'C' : value < 65536 ? 'S' : 'I';
}

function bamTag(field) {
  const [tag, value] = [field.slice(0, 2), field.slice(5)];
  const type = field[3] === 'i' ? smallestType(Number(value)) : field[3];
  if ('AZH'.includes(type)) return Buffer.from(tag + type + value + (type === 'A' ? '' : '\0'));
  if (type !== 'B') return Buffer.concat([Buffer.from(tag + type), list(type, [value])]);
  const [item, ...items] = value.split(',');
  return Buffer.concat([
    Buffer.from(`${tag}B${item}`),
    numbers('I', items.length),
    list(item, items),
  ]);
}

function bamRecord(line, names) {
  const [name, flag, contig, pos, mapq, cigar, mate, matePos, span, seq, qual, ...tags] =
    line.split('\t');
  const bases = seq === '*' ? '' : seq;
  let ops = [...cigar.matchAll(/(\d+)(\D)/g)].map(
    ([, n, kind]) => n * 16 + 'MIDNSHP=X'.indexOf(kind),
  );
  if (ops.length > 65535) {
    tags.push(`CG:B:I,${ops}`);
    ops = [bases.length * 16 + 4, referenceLength(cigar) * 16 + 3];
  }
  const packed = Buffer.alloc(Math.ceil(bases.length / 2));
  [...bases].forEach(
    (base, i) => (packed[i >> 1] |= '=ACMGRSVTWYHKDBN'.indexOf(base) << (i % 2 ? 0 : 4)),
  );
  return counted(
    Buffer.concat([
      numbers('i', names.indexOf(contig), pos - 1),
      numbers('C', Buffer.byteLength(name) + 1, Number(mapq)),
      numbers('S', 0, ops.length, Number(flag)),
      numbers(
        'i',
        bases.length,
        names.indexOf(mate === '=' ? contig : mate),
        matePos - 1,
        Number(span),
      ),
      Buffer.from(`${name}\0`),
      list('I', ops),
      packed,
      qual === '*' ? Buffer.alloc(bases.length, 255) : Buffer.from(qual).map((code) => code - 33),
      ...tags.map(bamTag),
    ]),
  );
}

export function referenceLength(cigar) {
  return [...cigar.matchAll(/(\d+)([A-Z=])/g)].reduce(
    (sum, [, n, kind]) => sum + ('MDN=X'.includes(kind) ? Number(n) : 0),
    0,
  );
}

/** The BAM of SAM text, before compression. */
export function rawBam(sam) {
  const lines = sam.split('\n').filter(Boolean);
  const contigs = [...sam.matchAll(/^@SQ\tSN:(\S+)\tLN:(\d+)/gm)];
  const names = contigs.map(([, name]) => name);
  return Buffer.concat([
    Buffer.from('BAM\x01'),
    counted(Buffer.from(lines.map((line) => (line[0] === '@' ? `${line}\n` : '')).join(''))),
    numbers('I', contigs.length),
    ...contigs.flatMap(([, name, length]) => [
      counted(Buffer.from(`${name}\0`)),
      list('I', [length]),
    ]),
    ...lines.filter((line) => line[0] !== '@').map((line) => bamRecord(line, names)),
  ]);
}

export async function bgzf(bytes) {
  const blocks = [];
  for await (const block of bgzfBlocks([bytes])) blocks.push(block);
  return Buffer.concat(blocks);
}

/** The record in hand as a SAM line, with `end` as a last column. */
function samLine(records) {
  const { header, contig, mateContig } = records;
  const contigName = (index) => header.contigs[index]?.name ?? '*';
  const bases = new Uint8Array(records.length);
  records.copyBases(bases);
  return [
    records.name(),
    records.flag,
    contigName(contig),
    records.start + 1,
    records.mapq,
    cigarText(records.cigar, 0, records.cigarLength) || '*',
    mateContig >= 0 && mateContig === contig ? '=' : contigName(mateContig),
    records.mateStart + 1,
    records.templateLength,
    decodeBases(bases) || '*',
    records.hasQualities() ? Buffer.from(bases.map((base) => (base >> 2) + 33)).toString() : '*',
    ...records.tags(),
    records.end,
  ].join('\t');
}

export async function collect(batches, take = samLine) {
  const taken = [];
  for await (const records of batches) while (records.next()) taken.push(take(records));
  return taken;
}

/** What `collect` should give: other letters are N at quality 0, and bases have 1 to 63. */
export function expectedLines(sam) {
  const lines = sam.split('\n').filter((line) => line && line[0] !== '@');
  return lines.map((line) => {
    const fields = line.split('\t');
    fields[9] = fields[9].replace(/[^ACGT*]/g, 'N');
    if (fields[10] !== '*') {
      const clamp = (code, i) => (fields[9][i] === 'N' ? 33 : Math.max(34, Math.min(code, 96)));
      fields[10] = Buffer.from(fields[10]).map(clamp).toString();
    }
    return [...fields, fields[3] - 1 + referenceLength(fields[5])].join('\t');
  });
}

/** NM and MD, a base at a time. */
export function editTags(reference, place, cigar, bases) {
  let [edits, md, run, at] = [0, '', 0, 0];
  for (const [, digits, kind] of cigar.matchAll(/(\d+)(\D)/g)) {
    for (let i = 0; i < digits; i++) {
      const base = kind === 'D' ? '' : bases[at++];
      const letter = 'MD'.includes(kind) ? reference[place++] : '';
      if (base === letter && base !== 'N') run++;
      else if (kind !== 'S') {
        edits++;
        if (kind === 'D') md += i === 0 ? `${run}^${letter}` : letter;
        if (kind === 'M') md += `${run}${letter}`;
        if (kind !== 'I') run = 0;
      }
    }
  }
  return [`NM:i:${edits}`, `MD:Z:${md}${run}`];
}

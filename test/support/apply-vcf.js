// The slow twin of `bcftools consensus -i 'FILTER="PASS"'`. It throws where bcftools would stop, or
// would skip a record.
import assert from 'node:assert/strict';

export function vcfRecords(text) {
  return text
    .split('\n')
    .filter((line) => line !== '' && !line.startsWith('#'))
    .map((line) => {
      const [contig, pos, , ref, alt, , filter, info, , ...calls] = line.split('\t');
      const fields = Object.fromEntries(info.split(';').map((field) => field.split('=')));
      return { contig, pos: Number(pos), ref, alt, filter, info: fields, calls };
    });
}

/** Contigs, as an object from names to bases. */
export function fastaContigs(text) {
  const records = text.split('>').slice(1);
  const lines = records.map((record) => record.split('\n'));
  return Object.fromEntries(lines.map(([name, ...rest]) => [name.split(' ')[0], rest.join('')]));
}

function applyToContig(reference, records) {
  const cells = [...reference];
  let [lastChanged, lastInserted] = [-1, false];
  for (const { pos, ref, alt, info } of records) {
    const first = pos - 1;
    const isSymbolic = alt.startsWith('<');
    assert.ok(!isSymbolic || alt === '<DEL>', `${alt} at ${pos} cannot be applied`);
    assert.equal(ref, reference.slice(first, first + ref.length), `REF at ${pos}`);
    const end = isSymbolic ? Number(info.END) : first + ref.length;
    const keepsAnchor =
      isSymbolic || (ref[0] === alt[0] && (ref.length === 1) !== (alt.length === 1));
    // A substitution that the last record already spells is skipped, to no effect.
    if (first === lastChanged && ref.length === 1 && alt === cells[first]) continue;
    const mayShare = first === lastChanged && keepsAnchor && !lastInserted;
    assert.ok(first > lastChanged || mayShare, `the record at ${pos} overlaps another`);
    if (keepsAnchor) {
      cells.fill('', first + 1, end);
      if (!isSymbolic) cells[first] += alt.slice(1);
    } else {
      cells.fill('', first, end);
      cells[end - 1] = alt;
    }
    [lastChanged, lastInserted] = [end - 1, !isSymbolic && alt.length > ref.length];
  }
  return cells.join('');
}

export function applyVcf(contigs, text) {
  const passing = vcfRecords(text).filter(({ filter }) => filter === 'PASS');
  return Object.fromEntries(
    Object.entries(contigs).map(([name, bases]) => [
      name,
      applyToContig(
        bases,
        passing.filter(({ contig }) => contig === name),
      ),
    ]),
  );
}

/** Each contig has the same length, and the same bases where `called` has no N. */
export function assertSameApartFromN(called, expected) {
  assert.deepEqual(Object.keys(called), Object.keys(expected));
  for (const [name, bases] of Object.entries(called)) {
    assert.equal(bases.length, expected[name].length, `the length of ${name}`);
    const at = [...bases].findIndex((base, i) => base !== 'N' && base !== expected[name][i]);
    assert.equal(at, -1, `${name} differs at ${at + 1}`);
  }
}

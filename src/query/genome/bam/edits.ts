import { KNOWN, LETTER_OF_BASE, MAX_READ_LENGTH, sameBase } from '../../../seq/bases.js';
import { DELETION, INSERTION, MATCH } from '../../../seq/cigar.js';
import type { Region } from '../records/region.js';
import type { Part } from './parts.js';

const [ZERO, CARET] = Buffer.from('0^');

/** Compares records with the reference as it is: the mapper sees filler in place of an N. */
export class Edits {
  /** SAM's MD for the record last counted is the first `mdLength` bytes. */
  readonly md = new Uint8Array(8 * MAX_READ_LENGTH);
  mdLength = 0;

  constructor(private readonly region: Region) {}

  /** SAM's NM, of a record or of a part of it. An unknown base on either side is a mismatch. */
  count(record: number, part?: Part): number {
    const { records, reference, origin } = this.region;
    const { bytes } = records;
    let pos = ((part?.start ?? records.start(record)) - origin) | 0;
    let edits = 0;
    let matchesFrom = pos;
    this.mdLength = 0;
    const opCount = part ? part.ops.length : records.opCount(record);
    for (let i = 0, at = records.basesAt(record); i < opCount; i++) {
      const op = part ? part.ops[i] : records.op(record, i);
      const kind = op & 15;
      const length = op >> 4;
      if (kind === INSERTION || kind === DELETION) edits += length;
      if (kind === MATCH) {
        for (const end = pos + length; pos < end; pos++) {
          if (sameBase(bytes[at++], reference[pos])) continue;
          edits++;
          this.addNumber(pos - matchesFrom);
          this.addLetter(pos);
          matchesFrom = pos + 1;
        }
      } else if (kind === DELETION) {
        this.addNumber(pos - matchesFrom);
        this.md[this.mdLength++] = CARET;
        for (matchesFrom = pos + length; pos < matchesFrom; pos++) this.addLetter(pos);
      } else at += length;
    }
    this.addNumber(pos - matchesFrom);
    return edits;
  }

  private addNumber(number: number): void {
    if (number >= 10) this.addNumber((number / 10) | 0);
    this.md[this.mdLength++] = ZERO + (number % 10);
  }

  private addLetter(pos: number): void {
    const { reference, genome, origin } = this.region;
    this.md[this.mdLength++] =
      reference[pos] >= KNOWN
        ? LETTER_OF_BASE[reference[pos]]
        : genome.letterAt(origin + pos).charCodeAt(0);
  }
}

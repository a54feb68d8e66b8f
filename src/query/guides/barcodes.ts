// Tells each read's sample by its barcode.
import type { BarcodeTable } from '../../formats/barcode-table.js';
import { type Fragments, mateOf } from '../../formats/reads/fragments.js';
import { encodeBases, KNOWN, LETTER_OF_BASE } from '../../seq/bases.js';

// A read's owner is a sample's number, NO_SAMPLE, or one of these.
export const UNKNOWN_BARCODE = -2;
/** One substitution from the barcodes of two samples. */
export const AMBIGUOUS_BARCODE = -3;

export interface SortedBarcodes {
  owners: Int32Array;
  /** The letters where each unknown barcode is, `longestBarcode` of them, padded with N. */
  unknown: Uint8Array;
}

/** A node of the trie: its children for A, C, G, T and N, then the edits and owner of what ends there. */
const [N, EDITS, OWNER, NODE_WORDS] = [4, 5, 6, 7];
const TOO_MANY_EDITS = 2;

export function longestBarcode({ barcodes }: BarcodeTable): number {
  return barcodes.reduce((longest, { length }) => Math.max(longest, length), 0);
}

/** Holds each barcode, and all that is one substitution from it, in a trie, since lengths may differ. */
export class BarcodeSorter {
  private readonly nodes: number[] = [];
  private readonly longest: number;

  constructor(table: BarcodeTable) {
    this.longest = longestBarcode(table);
    this.addNode();
    for (const [i, barcode] of table.barcodes.entries()) {
      const codes = encodeBases(barcode).map((base) => base & 3);
      this.insert(codes, 0, table.owners[i]);
      for (const at of codes.keys())
        for (let code = 0; code <= N; code++) this.insert(codes.with(at, code), 1, table.owners[i]);
    }
  }

  /** Barcodes are in their own reads if the batch has those, and otherwise start the first mate. */
  sort(fragments: Fragments): SortedBarcodes {
    const { file, step, count } = fragments.barcodes
      ? { file: fragments.barcodes, step: 1, count: fragments.barcodes.count }
      : mateOf(fragments, 0);
    const { bases, offsets } = file;
    const owners = new Int32Array(count);
    const unknown = new Uint8Array(count * this.longest);
    let letters = 0;
    for (let i = 0; i < count; i++) {
      const from = offsets[step * i];
      const to = offsets[step * i + 1];
      owners[i] = this.ownerOf(bases, from, to);
      if (owners[i] !== UNKNOWN_BARCODE) continue;
      for (let at = from; at < from + this.longest; at++)
        unknown[letters++] = LETTER_OF_BASE[at < to ? bases[at] : 0];
    }
    return { owners, unknown: unknown.slice(0, letters) };
  }

  /** The owner of the nearest barcode that starts these bases. */
  ownerOf(bases: Uint8Array, from: number, to: number): number {
    const { nodes } = this;
    let owner = UNKNOWN_BARCODE;
    let fewest = TOO_MANY_EDITS;
    for (let at = from, node = 0; at < to; at++) {
      node = nodes[node + (bases[at] < KNOWN ? N : bases[at] & 3)];
      if (node === 0) break;
      const edits = nodes[node + EDITS];
      if (edits === 0) return nodes[node + OWNER];
      if (edits === TOO_MANY_EDITS) continue;
      owner =
        edits < fewest || owner === nodes[node + OWNER] ? nodes[node + OWNER] : AMBIGUOUS_BARCODE;
      fewest = edits;
    }
    return owner;
  }

  private addNode(): number {
    return this.nodes.push(0, 0, 0, 0, 0, TOO_MANY_EDITS, UNKNOWN_BARCODE) - NODE_WORDS;
  }

  private insert(codes: Uint8Array, edits: number, owner: number): void {
    const { nodes } = this;
    let node = 0;
    for (const code of codes) node = nodes[node + code] ||= this.addNode();
    if (edits < nodes[node + EDITS]) {
      nodes[node + EDITS] = edits;
      nodes[node + OWNER] = owner;
    } else if (edits === nodes[node + EDITS] && owner !== nodes[node + OWNER])
      nodes[node + OWNER] = AMBIGUOUS_BARCODE;
  }
}

// How many distinct fragments a sample has, by HyperLogLog: each register keeps the longest run of
// leading zeros among the hashes that fall to it. The error is about 0.8%.
import {
  MATE_UNMAPPED,
  PAIRED,
  REVERSE,
  SECOND_MATE,
  SECONDARY,
  SUPPLEMENTARY,
  UNMAPPED,
} from '../../../formats/sam/sam-flags.js';
import { murmurFinish, murmurStep } from '../../../seq/murmur.js';
import type { Records } from '../records/records.js';

const REGISTER_BITS = 14;
const REGISTERS = 1 << REGISTER_BITS;

/** Chance alone makes many copies among single reads, so fewer are tolerated there. */
const MAX_DUPLICATES = { single: 0.35, paired: 0.6 };

export interface Complexity {
  fragments: number;
  pairs: number;
  registers: Uint8Array;
}

export function emptyComplexity(): Complexity {
  return { fragments: 0, pairs: 0, registers: new Uint8Array(REGISTERS) };
}

export function measureComplexity(records: Records): Complexity {
  const complexity = emptyComplexity();
  for (let record = 0; record < records.bytes.length; record = records.next(record)) {
    const flags = records.flags(record);
    const paired = (flags & (PAIRED | MATE_UNMAPPED)) === PAIRED;
    if (flags & (UNMAPPED | SECONDARY | SUPPLEMENTARY) || (paired && flags & SECOND_MATE)) continue;
    const own = records.fivePrime(record);
    const other = paired ? records.mateFivePrime(record) : flags & REVERSE;
    const state = murmurStep(murmurStep(0, Math.min(own, other) | 0), Math.max(own, other) | 0);
    const register = murmurFinish(state, 2) & (REGISTERS - 1);
    const zeros = Math.clz32(murmurFinish(murmurStep(state, (own + other) | 0), 3));
    complexity.registers[register] = Math.max(complexity.registers[register], zeros + 1);
    complexity.fragments++;
    if (paired) complexity.pairs++;
  }
  return complexity;
}

export function addComplexity(sum: Complexity, part: Complexity): void {
  sum.fragments += part.fragments;
  sum.pairs += part.pairs;
  for (let i = 0; i < REGISTERS; i++)
    sum.registers[i] = Math.max(sum.registers[i], part.registers[i]);
}

/** Ertl's correction for empty registers (arXiv 1702.01284), which makes one formula do for any count. */
function sigma(emptyShare: number): number {
  let sum = emptyShare;
  for (let power = emptyShare ** 2, factor = 1; power > 1e-12; power **= 2, factor *= 2)
    sum += power * factor;
  return sum;
}

/** The share of fragments that repeat another's ends. */
export function duplicateShare({ fragments, registers }: Complexity): number {
  if (fragments === 0) return 0;
  let [empty, sum] = [0, 0];
  for (const zeros of registers) {
    if (zeros === 0) empty++;
    else sum += 2 ** -zeros;
  }
  const distinct = REGISTERS ** 2 / (2 * Math.LN2 * (sum + REGISTERS * sigma(empty / REGISTERS)));
  return Math.max(0, 1 - distinct / fragments);
}

/** True for amplicons and deep single reads, where equal ends do not mean one molecule. */
export function isSaturated(complexity: Complexity): boolean {
  return (
    duplicateShare(complexity) >
    MAX_DUPLICATES[2 * complexity.pairs > complexity.fragments ? 'paired' : 'single']
  );
}

// The consensus of several reads' versions of one stretch: a draft is corrected by their votes, in rounds.
import type { AlignExports } from '../../../../kernel/bindings.js';
import { Kernel } from '../../../../kernel/kernel.js';
import { decodeBases, encodeBases, KNOWN } from '../../../../seq/bases.js';
import { DELETION, INSERTION, UNEQUAL } from '../../../../seq/cigar.js';
import { NOISY_SCORES } from '../../../../seq/long-scores.js';
import { positionsOf, readBasesOf } from '../../records/long-alignment.js';
import { UNSETTLED_QUALITY } from '../clip-limits.js';

export interface PolishRules {
  /** The share that a base needs, of its own votes and its strongest rival's. */
  minAgreement: number;
  /** One version is enough, as a contig is a consensus already. */
  isAssembly: boolean;
}

const MAX_ROUNDS = 4;
/** The votes by which a base must lead. Reads often get the length of a long run wrong in the same way. */
const LEAD = { base: 2, run: 4, runLength: 5 };
/** The kernel may look this far past the draft's end. */
const DRAFT_MARGIN = 512;

/** Votes against a draft, by its offset: what reads have in place of a base, and before it. */
interface Dissent {
  voters: number;
  instead: Map<number, string[]>;
  before: Map<number, string[]>;
}

function commonest(votes: string[] = []): [allele: string, votes: number] {
  const counts = new Map<string, number>();
  for (const vote of votes) counts.set(vote, (counts.get(vote) ?? 0) + 1);
  return [...counts].reduce((a, b) => (b[1] > a[1] ? b : a), ['', 0]);
}

function addVote(votes: Map<number, string[]>, at: number, allele: string): void {
  if (!votes.get(at)?.push(allele)) votes.set(at, [allele]);
}

/** The draft, with each change that more reads have than not. */
function corrected(draft: string, { voters, instead, before }: Dissent): string {
  const letters = Array.from(draft);
  for (const [at, votes] of instead) {
    const [allele, count] = commonest(votes);
    if (count > voters - votes.length) letters[at] = allele;
  }
  for (const [at, votes] of before)
    if (2 * votes.length > voters) letters[at] = commonest(votes)[0] + (letters[at] ?? '');
  return letters.join('');
}

/** The draft's base bytes, marked where the votes do not settle them. A run of doubtful length is marked whole. */
function marked(draft: string, dissent: Dissent, rules: PolishRules): Uint8Array {
  const bases = encodeBases(draft);
  const mark = (from: number, to: number): void => {
    for (let at = from; at < to; at++)
      if (bases[at] >= KNOWN) bases[at] = (UNSETTLED_QUALITY << 2) | (bases[at] & 3);
  };
  const isSettled = (votes: string[], lead: number): boolean => {
    const [own, rival] = [dissent.voters - votes.length, commonest(votes)[1]];
    const isAhead = own - rival >= (rules.isAssembly ? 1 : lead) && own > votes.length;
    return isAhead && own >= rules.minAgreement * (own + rival);
  };
  if (!isSettled([], LEAD.base)) mark(0, bases.length);
  for (let from = 0, to = 0; from < draft.length; from = to) {
    while (draft[to] === draft[from]) to++;
    const lead = to - from >= LEAD.runLength ? LEAD.run : LEAD.base;
    if (lead > dissent.voters && !rules.isAssembly) mark(from, to);
    for (let at = from; at < to; at++) {
      const [instead, before] = [dissent.instead.get(at), dissent.before.get(at)];
      if (before && !isSettled(before, lead)) mark(from, to);
      if (!instead || isSettled(instead, lead)) continue;
      if (instead.includes('')) mark(from, to);
      else mark(at, at + 1);
    }
  }
  return bases;
}

export class Polisher {
  private readonly kernel = new Kernel<AlignExports>(new URL('align.wasm', import.meta.url));

  constructor(private readonly rules: PolishRules) {
    this.kernel.exports.allocateMatrix();
    this.kernel.exports.useLongScores(NOISY_SCORES.mismatch, NOISY_SCORES.gapOpen);
  }

  /** Base bytes, of which `settledLetters` gives the letters. There must be a version. */
  consensus(versions: string[]): Uint8Array {
    const reads = versions.map(encodeBases);
    let draft = versions.toSorted((a, b) => a.length - b.length)[versions.length >> 1];
    for (let round = 1; ; round++) {
      const dissent = this.kernel.withTemporaryMemory(() => this.vote(draft, reads));
      const next = round < MAX_ROUNDS ? corrected(draft, dissent) : draft;
      if (next === draft) return marked(draft, dissent, this.rules);
      draft = next;
    }
  }

  private vote(draft: string, reads: Uint8Array[]): Dissent {
    const { kernel } = this;
    const dissent: Dissent = { voters: reads.length, instead: new Map(), before: new Map() };
    const address = kernel.put(encodeBases(draft + 'N'.repeat(DRAFT_MARGIN)));
    for (const read of reads) {
      const count = kernel.exports.alignWhole(kernel.put(read), read.length, address, draft.length);
      if (count === 0) dissent.voters--;
      let [at, offset] = [0, 0];
      for (const op of kernel.view(Uint32Array, kernel.exports.alignedOps.value, count)) {
        const [kind, length] = [op & 15, op >>> 4];
        if (kind === INSERTION)
          addVote(dissent.before, at, decodeBases(read, offset, offset + length));
        for (let i = 0; (kind === DELETION || kind === UNEQUAL) && i < length; i++) {
          const allele = kind === DELETION ? '' : decodeBases(read, offset + i, offset + i + 1);
          addVote(dissent.instead, at + i, allele);
        }
        at += positionsOf(op);
        offset += readBasesOf(op);
      }
    }
    return dissent;
  }
}

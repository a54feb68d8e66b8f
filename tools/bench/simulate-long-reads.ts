// Simulates long reads whose errors favour homopolymers, as those of nanopores do. The tests use it too.

export interface LongReadRecipe {
  depth: number;
  meanLength: number;
  /** Each read's share of errors lies between these. */
  errors: [least: number, most: number];
  circular?: boolean;
  /** On the strand that reads `motif`, this share of reads has `base` at its `offset`, as at a methylated site. */
  motifError?: { motif: string; offset: number; base: string; share: number };
}

export interface SimulatedRead {
  /** Where it came from: positions [start, start + span), on one strand. */
  start: number;
  span: number;
  isReverse: boolean;
  bases: string;
  qualities: string;
}

/** Shares of the errors; the rest change a homopolymer's length. */
const SUBSTITUTIONS = 0.35;
const RANDOM_INSERTIONS = 0.1;
/** A run's chance of a wrong length is its length squared times this, over the read's share of errors. */
const RUN_WEIGHT = 0.33;
const MAX_RUN_ERROR = 0.5;
/** Of wrong lengths, this share is too short. */
const SHORTENED = 0.65;
const MIN_LENGTH = 300;
/** Of wrong bases, this share has a low quality; and of right ones, this many times the share of errors. */
const LOW_QUALITY = { wrong: 0.7, right: 4 };
/** Longer runs slip no more often. */
const MAX_RUN = 255;

const COMPLEMENTS = Buffer.alloc(256, 'N');
for (const [base, other] of ['AT', 'CG', 'GC', 'TA']) COMPLEMENTS.write(other, base.charCodeAt(0));

function reverseComplement(text: string): string {
  const letters = Buffer.from(text, 'latin1').reverse();
  for (let i = 0; i < letters.length; i++) letters[i] = COMPLEMENTS[letters[i]];
  return letters.toString('latin1');
}

function withMotifErrors(text: string, recipe: LongReadRecipe, random: () => number): string {
  if (!recipe.motifError) return text;
  const { motif, offset, base, share } = recipe.motifError;
  const changed = motif.slice(0, offset) + base + motif.slice(offset + 1);
  return text.replaceAll(motif, () => (random() < share ? changed : motif));
}

/** The wait for an event that comes once a unit. Drawing these spares a draw for every base. */
function wait(random: () => number): number {
  return -Math.log(1 - random());
}

function slipChance(rate: number, run: number): number {
  return Math.min(MAX_RUN_ERROR, rate * RUN_WEIGHT * run * run);
}

/** By a run's length so far, how much its last base shortens the wait for a slip. */
function slipHazards(rate: number): Float64Array {
  const hazards = new Float64Array(MAX_RUN + 2);
  for (let run = 1; run <= MAX_RUN && slipChance(rate, run - 1) < MAX_RUN_ERROR; run++)
    hazards[run] = Math.log((1 - slipChance(rate, run - 1)) / (1 - slipChance(rate, run)));
  return hazards;
}

/** The letters as they are read, and the offsets of the wrong ones. */
function misread(text: Buffer, rate: number, random: () => number): [Buffer, number[]] {
  const bases = Buffer.allocUnsafe(3 * text.length + 8);
  const wrong: number[] = [];
  const hazards = slipHazards(rate);
  const otherRate = rate * (SUBSTITUTIONS + RANDOM_INSERTIONS);
  const anyBase = (): number => 'ACGT'.charCodeAt(4 * random());
  let [length, untilSlip, nextOther] = [0, wait(random), wait(random) / otherRate];
  for (let at = 0, run = 0, last = 0; at < text.length; at++) {
    const letter = text[at];
    // The mask is 0 where a new run starts; a branch would be mispredicted at every other base.
    run = 1 + (Math.min(run, MAX_RUN) & (((letter ^ last) - 1) >> 31));
    bases[length++] = last = letter;
    if ((untilSlip -= hazards[run]) < 0) {
      for (; text[at + 1] === letter; at++, run++) bases[length++] = letter;
      const size = run > 3 && random() < slipChance(rate, run) ? 2 : 1;
      if (random() < SHORTENED) length -= size;
      else bases.fill(letter, length, (length += size));
      wrong.push(length - 1);
      untilSlip = wait(random);
    }
    if (at < nextOther || length === 0) continue;
    if (random() * otherRate < rate * RANDOM_INSERTIONS) bases[length++] = anyBase();
    else
      for (const own = bases[length - 1]; bases[length - 1] === own;) bases[length - 1] = anyBase();
    wrong.push(length - 1);
    nextOther += wait(random) / otherRate;
  }
  return [bases.subarray(0, length), wrong];
}

/** Wrong bases tend to have lower qualities, but many right ones have those too. */
export function addErrors(
  text: string,
  rate: number,
  random: () => number,
): Pick<SimulatedRead, 'bases' | 'qualities'> {
  const [bases, wrong] = misread(Buffer.from(text, 'latin1'), rate, random);
  const qualities = Buffer.allocUnsafe(bases.length);
  // One draw has the bits for four qualities, from 15 to 39.
  for (let at = 0, bits = 0; at < qualities.length; at++, bits >>= 8) {
    if (at % 4 === 0) bits = (random() * 2 ** 32) | 0;
    qualities[at] = 33 + 15 + ((25 * (bits & 255)) >> 8);
  }
  const lower = (at: number): number => (qualities[Math.floor(at)] = 33 + 3 + 12 * random());
  const step = (): number => wait(random) / (LOW_QUALITY.right * rate);
  for (let at = step(); at < qualities.length; at += step()) lower(at);
  for (const at of wrong) if (random() < LOW_QUALITY.wrong) lower(at);
  return { bases: bases.toString('latin1'), qualities: qualities.toString('latin1') };
}

/** Reads of one sequence. Their lengths follow a gamma distribution. */
export function* simulateLongReads(
  sequence: string,
  recipe: LongReadRecipe,
  random: () => number,
): Generator<SimulatedRead> {
  const { depth, meanLength, errors, circular } = recipe;
  const source = circular ? sequence + sequence : sequence;
  for (let total = 0; total < depth * sequence.length;) {
    const drawn = (-meanLength / 2) * Math.log((1 - random()) * (1 - random()));
    const wanted = Math.min(sequence.length, Math.max(MIN_LENGTH, Math.round(drawn)));
    // A molecule may overhang a linear sequence, so that its ends are as deep as the rest.
    const overhang = circular ? 0 : wanted;
    const from = Math.floor(random() * (sequence.length + overhang)) - overhang;
    const start = Math.max(0, from);
    const forward = source.slice(start, from + wanted);
    if (forward.length < Math.min(MIN_LENGTH, sequence.length)) continue;
    const isReverse = random() < 0.5;
    const text = withMotifErrors(isReverse ? reverseComplement(forward) : forward, recipe, random);
    const rate = errors[0] + (errors[1] - errors[0]) * random();
    yield { start, span: forward.length, isReverse, ...addErrors(text, rate, random) };
    total += forward.length;
  }
}

export function fastqRecord({ bases, qualities }: SimulatedRead, number: number): string {
  return `@read${number}\n${bases}\n+\n${qualities}\n`;
}

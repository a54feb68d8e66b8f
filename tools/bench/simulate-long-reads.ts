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

const COMPLEMENTS: Record<string, string> = { A: 'T', C: 'G', G: 'C', T: 'A' };

function reverseComplement(text: string): string {
  const out = Buffer.alloc(text.length);
  for (let i = 0; i < text.length; i++)
    out[text.length - 1 - i] = (COMPLEMENTS[text[i]] ?? 'N').charCodeAt(0);
  return out.toString('latin1');
}

function withMotifErrors(text: string, recipe: LongReadRecipe, random: () => number): string {
  if (!recipe.motifError) return text;
  const { motif, offset, base, share } = recipe.motifError;
  const misread = motif.slice(0, offset) + base + motif.slice(offset + 1);
  return text.replaceAll(motif, () => (random() < share ? misread : motif));
}

/** Wrong bases tend to have lower qualities, but many right ones have those too. */
export function addErrors(
  text: string,
  rate: number,
  random: () => number,
): Pick<SimulatedRead, 'bases' | 'qualities'> {
  const [bases, qualities] = [0, 1].map(() => Buffer.alloc(3 * text.length + 8));
  let length = 0;
  const write = (letter: number, isWrong: boolean): void => {
    const isLow = random() < (isWrong ? 0.7 : 4 * rate);
    qualities[length] = 33 + (isLow ? 3 + 12 * random() : 15 + 25 * random());
    bases[length++] = letter;
  };
  const anyBase = (): number => 'ACGT'.charCodeAt(4 * random());
  for (let at = 0, run = 1; at < text.length; at += run) {
    const letter = text.charCodeAt(at);
    for (run = 1; text.charCodeAt(at + run) === letter;) run++;
    let copies = run;
    const slips = (): boolean => random() < Math.min(MAX_RUN_ERROR, rate * RUN_WEIGHT * run * run);
    if (slips()) {
      const step = random() < SHORTENED ? -1 : 1;
      copies += run > 3 && slips() ? 2 * step : step;
    }
    for (let i = 0; i < copies; i++) {
      let own = letter;
      if (random() < rate * SUBSTITUTIONS) while (own === letter) own = anyBase();
      write(own, own !== letter || (copies !== run && i === copies - 1));
      if (random() < rate * RANDOM_INSERTIONS) write(anyBase(), true);
    }
  }
  return {
    bases: bases.toString('latin1', 0, length),
    qualities: qualities.toString('latin1', 0, length),
  };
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

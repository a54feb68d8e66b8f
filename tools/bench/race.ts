import { measure, type Measurement } from './measure.js';
import { missing } from './shell.js';

export interface Answer {
  accuracy?: string;
  /** The size of the index or database written. */
  bytes?: number;
}

export interface Contender {
  name: string;
  /** Bash, run in an empty folder. */
  command: string;
  /** Programs, or modules as `python3:name`, without which the contender is skipped. */
  needs?: string[];
  /** Judges what a run left behind, off the clock. Called in the contenders' order. */
  check?: (run: Measurement) => Answer;
}

/** One piece of work done in several ways. Ratios are taken against the first. */
export interface Race {
  title: string;
  contenders: Contender[];
  /** Paragraphs to print under the table. */
  notes?: string[];
}

export interface Result extends Answer {
  name: string;
  seconds: number;
  peakBytes: number;
}

export interface Standings {
  title: string;
  results: Result[];
  notes: string[];
}

function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Contenders take turns, so that a drift in the machine's speed falls on all alike. */
export function runRace(race: Race, rounds: number): Standings {
  const { title, contenders } = race;
  const notes = [...(race.notes ?? [])];
  const starters = contenders.filter(({ name, needs = [] }) => {
    const absent = missing(needs);
    if (absent.length > 0) notes.push(`Skipped ${name}: ${absent.join(', ')} not installed.`);
    return absent.length === 0;
  });

  const runs = starters.map((): Measurement[] => []);
  for (let round = 1; round <= rounds; round++) {
    starters.forEach(({ name, command }, lane) => {
      console.error(`${title}, run ${round} of ${rounds}: ${name}`);
      runs[lane].push(measure(command));
    });
  }

  const results = starters.map(({ name, check }, lane) => ({
    name,
    seconds: median(runs[lane].map((run) => run.seconds)),
    peakBytes: Math.max(...runs[lane].map((run) => run.peakBytes)),
    ...check?.(runs[lane][0]),
  }));
  return { title, results, notes };
}

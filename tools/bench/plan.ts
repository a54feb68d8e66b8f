// The plan suite: what `bandseq plan` predicts, beside what the job then takes.
import { bandseq, DATABASE, scratchIndex } from './bandseq.js';
import type { Contender, Race } from './race.js';
import { ecoliSample } from './simulated-reads.js';
import { wholeScreen } from './simulated-screen.js';

const THREADS = [1, 2];

function race(title: string, command: 'query' | 'count', inputs: string[]): Race {
  let predicted: { threads: number; seconds: number }[] = [];
  const planner: Contender = {
    name: 'bandseq plan',
    command: bandseq('plan', ...inputs, '--threads', Math.max(...THREADS), '--json'),
    check: ({ stdout }) => {
      predicted = JSON.parse(stdout).local;
      return {};
    },
  };
  const runs = THREADS.map((threads, i): Contender => ({
    name: `bandseq ${command} --threads ${threads}`,
    command: bandseq(command, ...inputs, '--threads', threads, '--db', DATABASE, '--quiet'),
    check: ({ seconds }) => {
      const error = Math.round(100 * (predicted[i].seconds / seconds - 1));
      const times = `planned ${predicted[i].seconds.toFixed(2)} s, took ${seconds.toFixed(2)} s`;
      return { accuracy: `${times}: ${error > 0 ? '+' : ''}${error}%` };
    },
  }));
  const notes = ['The first plan is compared with the run that followed it. The target is 25%.'];
  return { title, contenders: [planner, ...runs], notes };
}

export function plan({ screenReads }: { screenReads: number }): Race[] {
  const { reference, reads } = ecoliSample('standard');
  const screen = wholeScreen(screenReads);
  return [
    race('Planning E. coli at 30x', 'query', [scratchIndex(reference), ...reads]),
    race('Planning a screen', 'count', [screen.library, screen.reads]),
  ];
}

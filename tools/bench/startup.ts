// The start-up suite: what a command costs beyond starting Node.
import { join } from 'node:path';
import { bandseq } from './bandseq.js';
import type { Race } from './race.js';
import { scratchFolder } from './scratch.js';
import { run, sh } from './shell.js';

const REPEATS = 20;

export function startup(): Race[] {
  const demo = join(scratchFolder(), 'demo');
  run(bandseq('demo', '-o', demo));
  const commands = {
    'node -e 0': sh`${process.execPath} -e 0`,
    'bandseq --version': bandseq('--version'),
    'bandseq sql, one row': bandseq(
      'sql',
      'SELECT * FROM variants LIMIT 1',
      '--db',
      join(demo, 'results.sqlite'),
    ),
  };
  // Extra certificates add the same 35 ms to every Node process, which would flatter the ratios.
  const repeated = (command: string): string =>
    `unset NODE_EXTRA_CA_CERTS; for _ in {1..${REPEATS}}; do ${command}; done`;
  return [
    {
      title: `Starting ${REPEATS} times`,
      contenders: Object.entries(commands).map(([name, command]) => ({
        name,
        command: repeated(command),
      })),
    },
  ];
}

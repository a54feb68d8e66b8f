// Preloaded into a command by the cores suite, on Linux. Writes the CPU seconds of its threads to
// clocks.json: when the first stage starts, when the reader thread has finished, and at the end.
const fs = require('node:fs') as typeof import('node:fs');
const { Worker } = require('node:worker_threads') as typeof import('node:worker_threads');

function clocks(): { all: number; main: number; threads: Record<string, number> } {
  const threads: Record<string, number> = {};
  for (const id of fs.readdirSync('/proc/self/task'))
    threads[id] = parseInt(fs.readFileSync(`/proc/self/task/${id}/schedstat`, 'utf8')) / 1e9;
  const { user, system } = process.cpuUsage();
  return { all: (user + system) / 1e6, main: threads[process.pid], threads };
}

const marks: Record<string, ReturnType<typeof clocks>> = {};
const { postMessage, terminate } = Worker.prototype;

Worker.prototype.postMessage = function (...words) {
  marks.started ??= clocks();
  postMessage.apply(this, words);
};
// A reader is stopped first, and alone. The workers are stopped together.
let stopped = 0;
Worker.prototype.terminate = async function () {
  if (++stopped === 1) marks.read = clocks();
  const code = await terminate.call(this);
  if (stopped === 1) marks.afterReader = clocks();
  return code;
};
process.on('exit', () =>
  fs.writeFileSync('clocks.json', JSON.stringify({ ...marks, ended: clocks() })),
);

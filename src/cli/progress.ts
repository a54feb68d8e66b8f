import type { Progress } from '../api.js';
import type { SharedFlags } from './flags.js';

/** Runs a job, with a progress bar if standard error is a terminal. */
export async function withProgress<Result>(
  { quiet }: SharedFlags,
  job: (onProgress?: (progress: Progress) => void) => Promise<Result>,
): Promise<Result> {
  if (quiet || !process.stderr.isTTY) return job();
  const { default: bars } = await import('cli-progress');
  const bar = new bars.SingleBar(
    { format: '{stage} {bar} {amount}', clearOnComplete: true, linewrap: true },
    bars.Presets.shades_classic,
  );
  let started = false;
  try {
    return await job(({ stage, done, total }) => {
      const share = total ? Math.min(1, done / total) : 0;
      const shown = {
        stage: stage.padEnd(5),
        amount: total ? `${Math.floor(100 * share)}%` : `${Math.floor(done / 1e6)} MB`,
      };
      if (started) bar.update(share, shown);
      else bar.start(1, share, shown);
      started = true;
    });
  } finally {
    bar.stop();
  }
}

import { BandseqError } from '../error.js';

/**
 * For a native addon that was never built, or was built for another Node or another system.
 * `script` is the npm script that builds it. Running it in the package's own folder works for a
 * clone, a project and a global install alike.
 */
export function addonError(
  library: string,
  folder: string,
  script: string,
  cause?: unknown,
): BandseqError {
  const problem = `the ${library} addon is missing or does not load on Node ${process.versions.node}`;
  const remedy = `build it with: npm run ${script} --prefix "${folder}"`;
  return new BandseqError('FAILED', `${problem}; ${remedy}`, { cause });
}

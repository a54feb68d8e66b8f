import { BandseqError, checkChoice, checkInteger, checkRange, option } from '../../error.js';
import { memoryBudget, type RunOptions } from '../../runtime/options.js';
import type { StoreOptions } from '../../storage/sqlite/types.js';

export interface NetworkOptions extends RunOptions, StoreOptions {
  /** A table of expression values. Give this or `import`. */
  matrix?: string;
  /** Tables of regulator, target and weight, to store as one network in place of inferring it. */
  import?: string[];
  /** Default: the first file's stem. */
  sample?: string;
  /** Where the matrix has its genes. By default its labels decide. */
  genesIn?: 'columns' | 'rows';
  /** A file with a candidate regulator on each line. Default: all genes. */
  regulators?: string;
  /** Random Forests (`forest`, the default) or Extra-Trees (`extra`). */
  method?: 'forest' | 'extra';
  /** Default 1000. */
  trees?: number;
  /** Regulators tried at each split. Default `sqrt`. */
  candidates?: 'sqrt' | 'all' | number;
  /** Default 1. */
  seed?: number;
  /** The first and last target to run, counting the matrix's genes from 1. Default: all. */
  targetRange?: [number, number];
  /** Keep only edges of at least this weight. */
  minWeight?: number;
  /** Keep only this many of the strongest edges. */
  top?: number;
}

export interface NetworkSummary {
  sample: string;
  genes: number;
  /** Edges stored. */
  edges: number;
  warnings: string[];
}

export type InferenceParameters = Required<
  Pick<NetworkOptions, 'method' | 'trees' | 'candidates' | 'seed'>
>;

const INFERENCE_OPTIONS = [
  'genesIn',
  'regulators',
  'method',
  'trees',
  'candidates',
  'seed',
  'targetRange',
] as const;

export function checkNetworkOptions(options: NetworkOptions): void {
  if ((options.matrix === undefined) === !options.import?.length)
    throw new BandseqError(
      'BAD_USAGE',
      `give either ${option('matrix', 'an expression matrix')} or ${option('import')}`,
    );
  const inapplicable =
    options.import?.length && INFERENCE_OPTIONS.find((name) => options[name] !== undefined);
  if (inapplicable)
    throw new BandseqError('BAD_USAGE', `${option('import')} takes no ${option(inapplicable)}`);
  if (options.genesIn !== undefined)
    checkChoice(option('genesIn'), options.genesIn, ['columns', 'rows']);
  if (options.memory !== undefined) memoryBudget(options);
  if (options.top !== undefined) checkInteger(option('top'), options.top, 1);
  if (options.minWeight !== undefined)
    checkRange(option('minWeight'), options.minWeight, -Number.MAX_VALUE, Infinity);
}

export function inferenceParameters({
  method = 'forest',
  trees = 1000,
  candidates = 'sqrt',
  seed = 1,
}: NetworkOptions): InferenceParameters {
  return {
    method: checkChoice(option('method'), method, ['forest', 'extra']),
    trees: checkInteger(option('trees'), trees, 1),
    candidates:
      typeof candidates === 'number'
        ? checkInteger(option('candidates'), candidates, 1)
        : checkChoice(`${option('candidates')}, if not a number,`, candidates, [
            'sqrt',
            'all',
          ] as const),
    seed: checkInteger(option('seed'), seed, 0, Number.MAX_SAFE_INTEGER),
  };
}

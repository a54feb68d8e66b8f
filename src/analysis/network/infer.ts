// GENIE3 (Huynh-Thu et al. 2010): each gene's values are predicted from the regulators' by a tree
// ensemble, and an edge's weight is how much of the target's variance its regulator explains.
import murmur from 'murmurhash3js-revisited';
import { checkInteger, option } from '../../error.js';
import type { ExpressionMatrix } from '../../formats/genes/expression-matrix.js';
import { inputError, inputName } from '../../formats/input.js';
import { showText } from '../../formats/text.js';
import { withRunner } from '../../runtime/start-runner.js';
import type { EdgeStore } from './edge-store.js';
import { stage, type Target } from './forest-stage.js';
import type { InferenceParameters, NetworkOptions } from './options.js';
import { rankRegulators, standardise } from './regulators.js';

const MAX_NAMES_SHOWN = 3;
/**
 * The work that justifies starting a process, a few seconds of it, in units of trees * samples *
 * sqrt(regulators).
 */
const WORK_PER_PROCESS = 2e8;

function showNames(names: string[]): string {
  return (
    names.slice(0, MAX_NAMES_SHOWN).map(showText).join(', ') +
    (names.length > MAX_NAMES_SHOWN ? ` and ${names.length - MAX_NAMES_SHOWN} more` : '')
  );
}

/**
 * The genes that can be targets and those that can be regulators. Standardises the matrix in place.
 */
export function chooseGenes(
  matrix: ExpressionMatrix,
  listed: string[] | undefined,
  options: NetworkOptions,
): { targets: number[]; regulators: number[] } {
  const { path, genes, expression, warnings } = matrix;
  const varies = expression.map(standardise);
  const constant = genes.filter((_, gene) => !varies[gene]);
  if (constant.length > 0)
    warnings.push({
      code: 'constant_genes',
      message: `${inputName(path)}: left out for having one value in all samples: ${showNames(constant)}`,
    });
  const usable = [...genes.keys()].filter((gene) => varies[gene]);
  if (usable.length < 2)
    throw inputError(path, 'has fewer than two genes that vary between samples');

  const [known, wanted] = [new Set(genes), new Set(listed ?? genes)];
  const absent = [...wanted].filter((name) => !known.has(name));
  const regulators = usable.filter((gene) => wanted.has(genes[gene]));
  if (regulators.length === 0)
    throw inputError(
      options.regulators ?? path,
      `none of these regulators is a gene that varies in ${inputName(path)}`,
    );
  if (absent.length > 0)
    warnings.push({
      code: 'unknown_regulators',
      message: `${options.regulators}: not in the matrix: ${showNames(absent)}`,
    });

  const [first, last] = options.targetRange ?? [1, genes.length];
  checkInteger(`the start of ${option('targetRange')}`, first, 1, genes.length);
  checkInteger(`the end of ${option('targetRange')}`, last, first);
  return { targets: usable.filter((gene) => gene + 1 >= first && gene < last), regulators };
}

/** Fits a forest for each target, and adds its edges to the store. */
export function inferEdges(
  { genes, expression }: ExpressionMatrix,
  { targets, regulators }: { targets: number[]; regulators: number[] },
  { seed, ...forest }: InferenceParameters,
  edgeStore: EdgeStore,
  options: NetworkOptions,
): Promise<void> {
  // A target's seed comes from its name, so its forest is the same whichever task grows it.
  function* inputs(): Generator<Target> {
    for (const gene of targets)
      yield {
        gene,
        values: expression[gene].slice(),
        seed: murmur.x86.hash32(Buffer.from(`${seed} ${genes[gene]}`)),
      };
  }
  return withRunner(options, async (runner) => {
    const setup = { ...forest, regulators: rankRegulators(expression, regulators) };
    const inputsPerProcess = Math.ceil(
      WORK_PER_PROCESS / (forest.trees * expression[0].length * Math.sqrt(regulators.length)),
    );
    let done = 0;
    for await (const weights of runner.run(stage, { setup, inputs: inputs(), inputsPerProcess })) {
      const target = targets[done++];
      for (const [i, regulator] of regulators.entries())
        if (regulator !== target) edgeStore.add(regulator, target, weights[i]);
      options.onProgress?.({ stage: stage.name, done, total: targets.length });
    }
  });
}

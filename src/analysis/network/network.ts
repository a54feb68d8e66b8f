import { dirname } from 'node:path';
import { readEdges } from '../../formats/genes/edge-table.js';
import { readExpressionMatrix } from '../../formats/genes/expression-matrix.js';
import { readNames } from '../../formats/genes/name-list.js';
import { fileStem, inputError } from '../../formats/input.js';
import { showText } from '../../formats/text.js';
import { showNumber } from '../../system/numbers.js';
import { storeNetwork, type TargetEdges } from '../../storage/sqlite/network/networks.js';
import { checkNewSamples, type Provenance, storeSamples } from '../../storage/sqlite/samples.js';
import { EdgeKeeper, MAX_GENES } from './edge-keeper.js';
import { chooseGenes, inferEdges } from './infer.js';
import {
  checkNetworkOptions,
  inferenceParameters,
  type NetworkOptions,
  type NetworkSummary,
} from './options.js';

/** With no limit given, no more edges than this are kept of an inferred network. */
const USUAL_TOP = 10_000_000;

interface Found {
  genes: string[];
  parameters: object;
  warnings: string[];
}

/** Makes the keeper, once it is known how many edges to keep. */
type StartKeeper = (top?: number) => EdgeKeeper;

async function infer(
  path: string,
  options: NetworkOptions,
  startKeeper: StartKeeper,
): Promise<Found> {
  const parameters = inferenceParameters(options);
  const listed = options.regulators === undefined ? undefined : await readNames(options.regulators);
  const matrix = await readExpressionMatrix(path, {
    genesIn: options.genesIn,
    someGenes: listed,
    mostGenes: MAX_GENES,
  });
  const chosen = chooseGenes(matrix, listed, options);
  const tooMany =
    options.top === undefined &&
    options.minWeight === undefined &&
    chosen.targets.length * chosen.regulators.length > USUAL_TOP;
  if (tooMany)
    matrix.warnings.push(
      `kept the ${showNumber(USUAL_TOP)} strongest edges; --top or --min-weight sets another limit`,
    );
  await inferEdges(
    matrix,
    chosen,
    parameters,
    startKeeper(tooMany ? USUAL_TOP : options.top),
    options,
  );
  const { regulators, targetRange } = options;
  return {
    genes: matrix.genes,
    parameters: { ...parameters, regulators, targetRange },
    warnings: matrix.warnings,
  };
}

async function importEdges(paths: string[], keeper: EdgeKeeper): Promise<Found> {
  const numbers = new Map<string, number>();
  const warnings: string[] = [];
  for (const path of paths) {
    const numberOf = (gene: string): number => {
      const known = numbers.get(gene);
      if (known !== undefined) return known;
      if (numbers.size === MAX_GENES)
        throw inputError(
          path,
          `names over ${showNumber(MAX_GENES)} genes, the limit for a network`,
        );
      return numbers.set(gene, numbers.size).size - 1;
    };
    warnings.push(
      ...(await readEdges(path, (regulator, target, weight) =>
        keeper.add(numberOf(regulator), numberOf(target), weight),
      )),
    );
  }
  return { genes: [...numbers.keys()], parameters: { imported: true }, warnings };
}

function* refusingRepeats(
  targets: Iterable<TargetEdges>,
  genes: string[],
  inputs: string[],
): Generator<TargetEdges> {
  for (const edges of targets) {
    const twice = edges.regulators.find((regulator, i) => regulator === edges.regulators[i - 1]);
    if (twice !== undefined)
      throw inputError(
        inputs.join(', '),
        `the edge from ${showText(genes[twice])} to ${showText(genes[edges.target])} is listed twice`,
      );
    yield edges;
  }
}

/** Infers or imports a regulatory network, and stores it as a sample. */
export async function network(options: NetworkOptions): Promise<NetworkSummary> {
  checkNetworkOptions(options);
  const { matrix, minWeight, top } = options;
  const inputs = matrix === undefined ? (options.import as string[]) : [matrix];
  const name = options.sample ?? fileStem(inputs[0]);
  await checkNewSamples([name], options);
  let keeper: EdgeKeeper | undefined;
  const startKeeper: StartKeeper = (most = Infinity) =>
    (keeper = new EdgeKeeper(minWeight ?? -Infinity, most, dirname(options.db ?? '.')));
  try {
    const { genes, parameters, warnings } = await (matrix === undefined
      ? importEdges(inputs, startKeeper(top))
      : infer(matrix, options, startKeeper));
    const provenance: Provenance = {
      name,
      kind: 'network',
      inputs,
      parameters: { ...parameters, minWeight, top },
    };
    const targets = refusingRepeats(keeper?.byTarget() ?? [], genes, inputs);
    const edges = await storeSamples([provenance], options, (database, [id]) =>
      storeNetwork(database, id, genes, targets),
    );
    return { sample: name, genes: genes.length, edges, warnings };
  } finally {
    keeper?.close();
  }
}

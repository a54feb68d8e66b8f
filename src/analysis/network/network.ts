import { dirname } from 'node:path';
import { messagesOf, type Warning } from '../../error.js';
import { readEdges } from '../../formats/genes/edge-table.js';
import { readExpressionMatrix } from '../../formats/genes/expression-matrix.js';
import { readNames } from '../../formats/genes/name-list.js';
import { fileStem, inputError } from '../../formats/input.js';
import { showText } from '../../formats/text.js';
import { showNumber } from '../../system/numbers.js';
import { storeNetwork, type TargetEdges } from '../../storage/sqlite/network/networks.js';
import { checkNewSamples, type Provenance, storeSamples } from '../../storage/sqlite/samples.js';
import { storeWarnings } from '../../storage/sqlite/warnings.js';
import { EdgeStore, MAX_GENES } from './edge-store.js';
import { chooseGenes, inferEdges } from './infer.js';
import {
  checkNetworkOptions,
  inferenceParameters,
  type NetworkOptions,
  type NetworkSummary,
} from './options.js';

/** With no limit given, no more edges than this are kept of an inferred network. */
const DEFAULT_TOP = 10_000_000;

interface NetworkDescription {
  genes: string[];
  parameters: object;
  warnings: Warning[];
}

/** Makes the edge store. That has to wait until it is known how many edges to keep. */
type OpenEdgeStore = (top?: number) => EdgeStore;

async function infer(
  path: string,
  options: NetworkOptions,
  openEdgeStore: OpenEdgeStore,
): Promise<NetworkDescription> {
  const parameters = inferenceParameters(options);
  const listed = options.regulators === undefined ? undefined : await readNames(options.regulators);
  const matrix = await readExpressionMatrix(path, {
    genesIn: options.genesIn,
    knownGenes: listed,
    maxGenes: MAX_GENES,
  });
  const chosen = chooseGenes(matrix, listed, options);
  const tooMany =
    options.top === undefined &&
    options.minWeight === undefined &&
    chosen.targets.length * chosen.regulators.length > DEFAULT_TOP;
  if (tooMany)
    matrix.warnings.push({
      code: 'edge_limit',
      message: `kept the ${showNumber(DEFAULT_TOP)} strongest edges; --top or --min-weight sets another limit`,
    });
  await inferEdges(
    matrix,
    chosen,
    parameters,
    openEdgeStore(tooMany ? DEFAULT_TOP : options.top),
    options,
  );
  const { regulators, targetRange } = options;
  return {
    genes: matrix.genes,
    parameters: { ...parameters, regulators, targetRange },
    warnings: matrix.warnings,
  };
}

async function importEdges(paths: string[], edgeStore: EdgeStore): Promise<NetworkDescription> {
  const numbers = new Map<string, number>();
  const warnings: Warning[] = [];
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
        edgeStore.add(numberOf(regulator), numberOf(target), weight),
      )),
    );
  }
  return { genes: [...numbers.keys()], parameters: { imported: true }, warnings };
}

function* refuseDuplicateEdges(
  targets: Iterable<TargetEdges>,
  genes: string[],
  inputs: string[],
): Generator<TargetEdges> {
  for (const edges of targets) {
    const duplicate = edges.regulators.find(
      (regulator, i) => regulator === edges.regulators[i - 1],
    );
    if (duplicate !== undefined)
      throw inputError(
        inputs.join(', '),
        `the edge from ${showText(genes[duplicate])} to ${showText(genes[edges.target])} is listed twice`,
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
  let edgeStore: EdgeStore | undefined;
  const openEdgeStore: OpenEdgeStore = (maxEdges = Infinity) =>
    (edgeStore = new EdgeStore(minWeight ?? -Infinity, maxEdges, dirname(options.db ?? '.')));
  try {
    const { genes, parameters, warnings } = await (matrix === undefined
      ? importEdges(inputs, openEdgeStore(top))
      : infer(matrix, options, openEdgeStore));
    const provenance: Provenance = {
      name,
      kind: 'network',
      inputs,
      parameters: { ...parameters, minWeight, top },
    };
    const targets = refuseDuplicateEdges(edgeStore?.byTarget() ?? [], genes, inputs);
    const edges = await storeSamples([provenance], options, (database, [id]) => {
      storeWarnings(database, 'sample', id, warnings);
      return storeNetwork(database, id, genes, targets);
    });
    return { sample: name, genes: genes.length, edges, warnings: messagesOf(warnings) };
  } finally {
    edgeStore?.close();
  }
}

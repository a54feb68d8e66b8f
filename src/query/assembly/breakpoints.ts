import { BandseqError, messagesOf, option, type Warning } from '../../error.js';
import { readAssembly } from '../../formats/extents/assembly.js';
import { readExtents } from '../../formats/extents/extents.js';
import { fileStem, inputSize } from '../../formats/input.js';
import type { Transitions } from '../../seq/coverage.js';
import { breakpointWriter } from '../../storage/sqlite/assembly/breakpoints.js';
import { type Database, DEFAULT_DATABASE } from '../../storage/sqlite/database.js';
import { contigWriter } from '../../storage/sqlite/assembly/extents.js';
import { coverageBlocks, coverageWriter } from '../../storage/sqlite/genome/coverage-blocks.js';
import { checkNewSamples, setSampleTotals, storeSamples } from '../../storage/sqlite/samples.js';
import { storeWarnings } from '../../storage/sqlite/warnings.js';
import { ExtentCollector } from './collector.js';
import {
  type BreakpointsOptions,
  type BreakpointsSummary,
  extentParameters,
  type Rules,
} from './options.js';
import { breakpointRows, type Cuts, depthRule, spanningRule } from './rules.js';
import { readStoredReads } from './stored-reads.js';
import { extentWarnings, type MaxDepths, thinReadWarnings } from './warnings.js';

type Stored = Pick<BreakpointsSummary, 'meanDepth' | 'breakpoints'> & { maxDepths: MaxDepths };

/** Coverage is stored in pieces, so that a long contig's blocks are never all in memory. */
const TRANSITIONS_PER_WRITE = 1 << 16;

/** Returns what the extents come from: a file or a stored sample. */
function chooseSource({ extents, from, sample }: BreakpointsOptions): string {
  const source = extents ?? from;
  if (source === undefined || (extents !== undefined && from !== undefined))
    throw new BandseqError(
      'BAD_USAGE',
      `give either a file of extents or ${option('from', '--from <sample>')}`,
    );
  if (from !== undefined && from === sample)
    throw new BandseqError(
      'BAD_USAGE',
      `"${from}" holds the reads; give ${option('sample')} another name`,
    );
  return source;
}

/** Returns the reader's warnings. */
async function collect(
  source: string,
  collector: ExtentCollector,
  { from, db = DEFAULT_DATABASE, onProgress }: BreakpointsOptions,
): Promise<Warning[]> {
  if (from !== undefined) return readStoredReads(db, from, collector).then(() => []);
  const total = await inputSize(source);
  let done = 0;
  return readExtents(source, collector, (bytes) =>
    onProgress?.({ stage: 'read', done: (done += bytes), total }),
  );
}

function maxDepthOf({ depths }: Transitions, earlier: number): number {
  return depths.reduce((max, depth) => Math.max(max, depth), earlier);
}

function storeContigs(
  database: Database,
  sampleId: number,
  collector: ExtentCollector,
  rules: Rules,
): Stored {
  const addContig = contigWriter(database, sampleId);
  const [addCoverage, addBreakpoint] = [coverageWriter(database), breakpointWriter(database)];
  const breakpoints = { low_depth: 0, low_span: 0 };
  const maxDepths = { depth: 0, spanning: 0 };
  let bases = 0;
  for (const { name, length, coverage } of collector.contigs) {
    const id = addContig(name, length);
    const { depth, spanning } = coverage?.finish() ?? {};
    bases += length ?? depth?.boundaries.at(-1) ?? 0;
    if (!depth) continue;
    const store = (kind: keyof typeof breakpoints, cuts: Cuts[]): void => {
      const rows = breakpointRows(name, kind, cuts, depth);
      for (const row of rows) addBreakpoint(id, row);
      breakpoints[kind] += rows.length;
    };
    for (let from = 0, count = depth.depths.length; from < count; from += TRANSITIONS_PER_WRITE)
      addCoverage(id, coverageBlocks(depth, from, Math.min(count, from + TRANSITIONS_PER_WRITE)));
    if (rules.depth) {
      store('low_depth', depthRule(depth, rules.depth.cutoff, rules.depth.maxGap));
      maxDepths.depth = maxDepthOf(depth, maxDepths.depth);
    }
    if (rules.spanning && spanning) {
      store('low_span', spanningRule(spanning, rules.spanning.window, rules.spanning.span));
      maxDepths.spanning = maxDepthOf(spanning, maxDepths.spanning);
    }
  }
  const meanDepth = collector.bases / Math.max(1, bases);
  const totals = { reads: collector.records, matched: collector.molecules, meanDepth };
  setSampleTotals(database, sampleId, totals);
  return { meanDepth, breakpoints, maxDepths };
}

/** Sums molecules into coverage, and stores it with the places that too few of them support. */
export async function breakpoints(options: BreakpointsOptions): Promise<BreakpointsSummary> {
  const parameters = extentParameters(options);
  const source = chooseSource(options);
  const { from, assembly } = options;
  const name = options.sample ?? (from === undefined ? fileStem(source) : `${from}-molecules`);
  await checkNewSamples([name], options);
  const collector = new ExtentCollector(
    parameters,
    assembly === undefined ? undefined : await readAssembly(assembly, 'lengths'),
  );
  const warnings = await collect(source, collector, options);
  collector.finish();
  const { records, barcoded, molecules, minMoleculeSize } = collector;
  const { rules } = parameters;
  const inputs = [options.extents, assembly].filter((path) => path !== undefined);
  const found = await storeSamples(
    [{ name, kind: 'extents', inputs, parameters: { ...parameters, minMoleculeSize, from } }],
    options,
    (database, [id]) => {
      const { maxDepths, ...stored } = storeContigs(database, id, collector, rules);
      warnings.push(...extentWarnings(options, collector, rules, maxDepths));
      if (from !== undefined && !barcoded && rules.spanning && stored.breakpoints.low_span > 0)
        warnings.push(...thinReadWarnings(collector, rules.spanning.span, stored.meanDepth));
      storeWarnings(database, 'sample', id, warnings);
      return { ...stored, warnings: messagesOf(warnings) };
    },
  );
  const contigs = collector.contigs.length;
  return { sample: name, records, barcoded, molecules, contigs, rules, ...found };
}

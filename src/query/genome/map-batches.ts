// Runs the map stage on batches of reads, wherever they are read, and adds up what it reports.
import { type Fragments, isPaired } from '../../formats/reads/fragments.js';
import type { LaneBatch } from '../../formats/reads/lane-batches.js';
import { countLongReads, cutLongReads } from '../../formats/reads/long-reads.js';
import type { LongPlatform } from '../../formats/reads/platform.js';
import type { ReadGroup } from '../../formats/sam/sam-header.js';
import type { PostingTable } from '../../index/posting-table.js';
import type { BinnedRun } from '../../runtime/bins.js';
import type { StageRun } from '../../runtime/runner.js';
import type { Stretch } from '../../seq/stretches.js';
import { ReadTypeFinder } from './find-read-type.js';
import type { QueryJob } from './job.js';
import { type BatchContext, BatchMapper } from './mapping/batch-mapper.js';
import { addComplexity, type Complexity, emptyComplexity } from './mapping/complexity.js';
import { addInsertSizes } from './mapping/insert-sizes.js';
import { LongMapper } from './mapping/long/long-mapper.js';
import { addErrorCounts, type ErrorCounts, noErrors } from './records/error-rates.js';
import type { ReadType } from './records/read-type.js';
import { addEndCounts, addReadEnds, type EndCounts } from './prepare/primers/read-ends.js';
import type { ReadGroups } from './read-groups.js';
import { accessPostings } from './stages/index-access.js';
import { type MapInput, type MapSetup, stage } from './stages/map-stage.js';
import { addSigns, type SampleSigns, sampleSigns } from './structural/long/sample-signs.js';

export type MappingJob = Pick<QueryJob, 'runner' | 'resources' | 'genome' | 'memory'>;

/** Of a batch, a lane or a sample. */
export interface MappingTotals {
  reads: number;
  mapped: number;
  bases: number;
  /** Long reads among short ones, of which only the start was mapped. */
  cutReads: number;
  /** Of the first lane whose reads' names show one. */
  platform?: LongPlatform;
  /** The most reference bases under one record, clips included; and the longest read. */
  longestSpan: number;
  longestRead: number;
  /** The longest proper pair, or 0 if no reads are paired. */
  longestInsert: number;
  /** Pairs, by their insert size. */
  insertSizes: ArrayLike<number>;
  barcoded: boolean;
  readType: ReadType;
  complexity: Complexity;
  /** Where the reads lie, as long as they may be the contigs of an assembly. */
  spans?: Stretch[];
  /** What long reads show of large changes. */
  signs?: SampleSigns;
  /** Of long reads. */
  errors?: ErrorCounts;
}

export interface MappedReads extends MappingTotals {
  insertSizes: number[];
  signs: SampleSigns;
  ends: EndCounts;
  /** By number. */
  groups: ReadGroup[];
}

/** About half a million reads. */
const BATCHES_PER_PROCESS = 32;
/** A file with more alignments is not taken for an assembly. */
const MAX_SPANS = 500_000;

export function noReads(): MappedReads {
  return {
    reads: 0,
    mapped: 0,
    bases: 0,
    cutReads: 0,
    spans: [],
    longestSpan: 0,
    longestRead: 0,
    longestInsert: 0,
    insertSizes: [],
    barcoded: false,
    readType: 'short',
    complexity: emptyComplexity(),
    signs: sampleSigns(),
    ends: new Map(),
    groups: [],
  };
}

export function addTotals(totals: MappedReads, part: MappingTotals): void {
  for (const sum of ['reads', 'mapped', 'bases', 'cutReads'] as const) totals[sum] += part[sum];
  for (const most of ['longestSpan', 'longestRead', 'longestInsert'] as const)
    totals[most] = Math.max(totals[most], part[most]);
  addComplexity(totals.complexity, part.complexity);
  addInsertSizes(totals.insertSizes, part.insertSizes);
  if (part.signs) addSigns(totals.signs, part.signs);
  if (part.errors) totals.errors = addErrorCounts(totals.errors ?? noErrors(), part.errors);
  if (!part.spans || part.spans.length + (totals.spans?.length ?? 0) > MAX_SPANS)
    totals.spans = undefined;
  else for (const span of part.spans) totals.spans?.push(span);
  totals.barcoded ||= part.barcoded;
  totals.platform ??= part.platform;
  totals.readType = part.readType;
}

/** Which batches must keep their header lines. */
export function namesKept({ keepUnmapped, findDuplicates }: MapSetup): 'all' | 'barcoded' {
  return keepUnmapped || findDuplicates ? 'all' : 'barcoded';
}

/** What a read group's first batch shows of how its reads are to be mapped. */
type Learnt = Pick<BatchContext, 'model' | 'isNoisy'>;

async function postingsFor(
  { resources }: MappingJob,
  { index }: MapSetup,
  fragments: Fragments,
): Promise<PostingTable> {
  const { table, prepare } = await accessPostings(index, resources);
  await prepare([fragments]);
  return table;
}

async function learn(
  job: MappingJob,
  setup: MapSetup,
  fragments: Fragments,
  readType: ReadType,
): Promise<Learnt> {
  const { genome } = job;
  const table = await postingsFor(job, setup, fragments);
  const { parameters } = setup.index;
  return readType === 'short'
    ? { model: new BatchMapper(genome, parameters, table, setup).learnInserts(fragments) }
    : { isNoisy: new LongMapper(genome, parameters, table).learnNoise(fragments) };
}

/** Cuts each long read to its start, and returns how many there were. */
function cutStrays(fragments: Fragments): number {
  const counts = fragments.files.map(countLongReads);
  fragments.files = fragments.files.map((file, i) => (counts[i] > 0 ? cutLongReads(file) : file));
  return counts.reduce((sum, count) => sum + count);
}

/**
 * Each read group's insert sizes or noise are learnt here, once, so that all tasks map alike. A group
 * lies within one lane, and batches are numbered by lane, so a lane maps the same on its own.
 */
export async function* mapInputs(
  job: MappingJob,
  setup: MapSetup,
  groups: ReadGroups,
  batches: AsyncIterable<LaneBatch>,
  pathOf: (lane: number) => string,
): AsyncGenerator<MapInput> {
  const types = new ReadTypeFinder(setup.readType, pathOf, async (fragments) => {
    const table = await postingsFor(job, setup, fragments);
    const mapper = new LongMapper(job.genome, setup.index.parameters, table);
    return mapper.map(fragments, { number: 0, group: 0, isNoisy: true }).placed;
  });
  const byGroup: Learnt[] = [];
  let [lane, number] = [0, 0];
  for await (const { fragments, barcoded } of batches) {
    const readType = await types.typeOf(fragments);
    if (readType === 'short' && fragments.files[0].piece?.offset) continue;
    const cutReads = readType === 'short' ? cutStrays(fragments) : 0;
    if (fragments.lane !== lane) [lane, number] = [fragments.lane, 0];
    const group = groups.numberOf(fragments);
    const learnt: Learnt =
      readType !== 'short' || isPaired(fragments)
        ? (byGroup[group] ??= await learn(job, setup, fragments, readType))
        : {};
    const readGroup = groups.list[group];
    const { platform, files } = fragments;
    const shown = { barcoded, readType, cutReads, platform, piece: files[0].piece };
    const mayBeContigs = types.mayBeContigs && !learnt.isNoisy;
    yield {
      fragments,
      about: { lane, number: number++, group, readGroup, mayBeContigs, ...shown, ...learnt },
    };
  }
}

/** The records go to the shuffle `into`, or else to `onRun`. */
export async function mapBatches(
  { runner, resources, memory }: MappingJob,
  run: Pick<StageRun<MapSetup, MapInput>, 'setup' | 'inputs' | 'source' | 'into'>,
  onRun?: (run: BinnedRun) => void,
): Promise<MappedReads> {
  const outputs = runner.run(stage, {
    ...run,
    resources,
    inputsPerBundle: memory.paged?.batches,
    inputsPerProcess: BATCHES_PER_PROCESS,
    folders: [run.setup.index.folder],
  });
  const totals = noReads();
  // The counting of ends has a limit, which must cut a lane where it would be cut on its own.
  const laneEnds: EndCounts = new Map();
  let lane = 0;
  let hasMappedPiece = false;
  for await (const { about, ...output } of outputs) {
    if (output.run) onRun?.(output.run);
    const { model, barcoded, readType, cutReads, platform, piece } = about;
    if (piece) {
      // A sequence counts once, with its last piece.
      hasMappedPiece = output.mapped > 0 || (piece.offset > 0 && hasMappedPiece);
      output.reads = +piece.isLast;
      output.mapped = +(piece.isLast && hasMappedPiece);
      output.bases = piece.to - piece.from;
      output.longestRead = piece.offset + piece.to;
    }
    addTotals(totals, {
      ...output,
      barcoded,
      readType,
      cutReads,
      platform,
      longestInsert: model?.longest ?? 0,
    });
    totals.groups[about.group] = about.readGroup;
    if (about.lane !== lane) {
      addEndCounts(totals.ends, laneEnds);
      laneEnds.clear();
      lane = about.lane;
    }
    addReadEnds(laneEnds, output.ends);
  }
  addEndCounts(totals.ends, laneEnds);
  return totals;
}

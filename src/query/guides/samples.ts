// Which files hold which samples: as given, as a sample sheet says, or as barcodes will tell.
import { dirname } from 'node:path';
import { BandseqError, option, type Warning } from '../../error.js';
import { type BarcodeTable, readBarcodeTable } from '../../formats/barcode-table.js';
import { fileStem } from '../../formats/input.js';
import type { Fragments } from '../../formats/reads/fragments.js';
import { type Lane, laneBytes, makeLanes, sheetLanes } from '../../formats/reads/lanes.js';
import { readAhead, type ReadAheadOptions } from '../../formats/reads/read-ahead.js';
import type { CountOptions, CountSample } from './options.js';

export interface SampleFiles {
  names: string[];
  /** The lanes of each sample; or with `barcodes` one entry, the lanes that all samples share. */
  runs: Lane[][];
  barcodes?: BarcodeTable;
  /** About the sheet, or the table of barcodes. */
  warnings: Warning[];
}

export interface RunBatch {
  /** The batch's place in `runs`. */
  sample: number;
  fragments: Fragments;
  /** The lane's file for each mate. */
  files: string[];
}

function usageError(problem: string): BandseqError {
  return new BandseqError('BAD_USAGE', problem);
}

async function fromSheet(path: string): Promise<SampleFiles> {
  const { readSampleSheet } = await import('../../formats/sample-sheet.js');
  const warnings: Warning[] = [];
  const samples = await readSampleSheet(path, warnings);
  return { names: samples.map(({ sample }) => sample), runs: samples.map(sheetLanes), warnings };
}

async function fromBarcodes(
  path: string,
  samples: CountSample[],
  barcodeReads: string[],
): Promise<SampleFiles> {
  if (samples.some(({ name }) => name !== undefined))
    throw usageError(`${option('barcodes')} names the samples, so give the reads no names`);
  const lanes = samples.flatMap(({ reads, mates }) => makeLanes(reads, mates));
  if (barcodeReads.length > 0 && barcodeReads.length !== lanes.length)
    throw usageError(
      `${option('barcodeReads')} lists ${barcodeReads.length}, but the reads have ${lanes.length} lanes; give one file for each lane`,
    );
  for (const [lane, file] of barcodeReads.entries()) lanes[lane].barcodes = file;
  const warnings: Warning[] = [];
  const barcodes = await readBarcodeTable(path, warnings);
  return { names: barcodes.samples, runs: [lanes], barcodes, warnings };
}

export async function findSampleFiles(options: CountOptions): Promise<SampleFiles> {
  const { samples = [], sampleSheet, barcodes, barcodeReads = [] } = options;
  if (barcodes === undefined && barcodeReads.length > 0)
    throw usageError(`${option('barcodeReads')} needs ${option('barcodes')}, to name the samples`);
  if (sampleSheet !== undefined) {
    if (samples.length === 0 && barcodes === undefined) return fromSheet(sampleSheet);
    throw usageError(
      `${option('sampleSheet')} takes the place of the reads and of ${option('barcodes')}`,
    );
  }
  if (samples.length === 0) throw usageError('give at least one sample');
  if (barcodes !== undefined) return fromBarcodes(barcodes, samples, [barcodeReads].flat());
  const runs = samples.map(({ reads, mates }) => makeLanes(reads, mates));
  const names = samples.map(({ name }, i) => name ?? fileStem(runs[i][0].reads));
  return { names, runs, warnings: [] };
}

/** Reads the runs in turn, and reports the progress of counting. */
export async function* readRuns(
  runs: Lane[][],
  options: CountOptions,
  resources: Pick<ReadAheadOptions, 'threads' | 'memory'>,
): AsyncGenerator<RunBatch> {
  const total = await laneBytes(runs.flat());
  const { interleaved } = options;
  const spillFolder = dirname(options.db ?? '.');
  let done = 0;
  const onBytes = (bytes: number): void =>
    options.onProgress?.({ stage: 'count', done: (done += bytes), total });
  const batches = readAhead(runs, { ...resources, interleaved, onBytes, spillFolder });
  for await (const { run, fragments } of batches) {
    const { reads, mates = reads } = runs[run][fragments.lane];
    yield { sample: run, fragments, files: [reads, mates] };
  }
}

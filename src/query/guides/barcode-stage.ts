// A counting stage, for a run that holds several samples.
import type { BarcodeTable } from '../../formats/barcode-table.js';
import type { Fragments } from '../../formats/reads/fragments.js';
import { type Stage, startStage } from '../../runtime/stage.js';
import { BarcodeSorter, type SortedBarcodes } from './barcodes.js';

export interface BarcodeSetup {
  table: BarcodeTable;
  /** The stage that counts: its portable module, and its set-up. */
  counting: { module: string; setup: unknown };
}

export const stage: Stage<BarcodeSetup, { fragments: Fragments }, { barcodes: SortedBarcodes }> = {
  name: 'count',
  module: import.meta.url,
  async start({ table, counting }, resources) {
    const sorter = new BarcodeSorter(table);
    const count = await startStage(counting.module, counting.setup, resources);
    // Barcodes come first, since counting may overwrite the bases.
    return (input) => ({ barcodes: sorter.sort(input.fragments), ...(count(input) as object) });
  },
};

// The benchmarks' simulator of long reads, which is TypeScript.
import { tsImport } from 'tsx/esm/api';

export const { addErrors, fastqRecord, simulateLongReads } = await tsImport(
  '../../tools/bench/simulate-long-reads.ts',
  import.meta.url,
);

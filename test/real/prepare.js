// Fills the cache with the slow inputs of these tests, so that CI can do other work meanwhile.
import { bwaCalls, bwaMapped } from '../../tools/bench/genome-peers.ts';
import { strainReads } from '../../tools/bench/real-strains.ts';
import { diploidSlice, ecoliSample, rearrangedSample } from '../../tools/bench/simulated-reads.ts';
import { halfScreen, SMALL_READS, wholeScreen } from '../../tools/bench/simulated-screen.ts';

ecoliSample('standard');
ecoliSample('harder');
bwaMapped(ecoliSample('strain3'));
bwaMapped(ecoliSample('strain5'));
rearrangedSample();
for (const strain of ['COL', 'SJM180', 'USA300']) strainReads(strain);
bwaCalls(diploidSlice('ecoli-1mb'));
bwaCalls(diploidSlice('chrx-1mb'));
wholeScreen(SMALL_READS);
halfScreen(SMALL_READS);

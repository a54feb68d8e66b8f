// Fills the cache with the slow inputs of these tests, so that CI can do other work meanwhile.
import { bwaCalls, bwaMapped } from '../../tools/bench/genome-peers.ts';
import { ecoliSample, rearrangedSample } from '../../tools/bench/simulated-reads.ts';
import { halfScreen, SMALL_READS, wholeScreen } from '../../tools/bench/simulated-screen.ts';

ecoliSample('standard');
bwaCalls(ecoliSample('harder'));
bwaMapped(ecoliSample('strain3'));
bwaMapped(ecoliSample('strain5'));
rearrangedSample();
wholeScreen(SMALL_READS);
halfScreen(SMALL_READS);

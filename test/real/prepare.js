// Fills the cache with the slow inputs of these tests, so that CI can do other work meanwhile.
import { bwaCalls } from '../../tools/bench/genome-peers.ts';
import { ecoliSample } from '../../tools/bench/simulated-reads.ts';

ecoliSample('standard');
bwaCalls(ecoliSample('harder'));

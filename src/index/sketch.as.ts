// The kernel behind relative-sketcher.ts. The mapping kernel has the same parts built in.
export { useRelativeBands } from './band-hashes.as';
export { isShort, loadSequence, nextWindow, readSeeds, referenceSeeds } from './sliding-bands.as';

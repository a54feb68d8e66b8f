// The kernel of junctions.ts.
export { findPartners } from './partners.as';

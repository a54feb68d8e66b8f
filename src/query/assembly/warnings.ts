// Says when finding no breakpoint does not mean that the assembly is sound.
import type { Warning } from '../../error.js';
import { showNumber } from '../../system/numbers.js';
import type { ExtentCollector } from './collector.js';
import type { BreakpointsOptions, Rules } from './options.js';

/** The most molecules over any base, and over any window. */
export interface MaxDepths {
  depth: number;
  spanning: number;
}

const SHORT_READ_BASES = 300;
const LINKING_FLAGS = [
  ['maxReadGap', '--max-read-gap'],
  ['minReads', '--min-reads'],
  ['maxEdits', '--max-edits'],
  ['minAligned', '--min-aligned'],
] as const;

function ruleWarnings({ depth, spanning }: Rules, maxDepths: MaxDepths, hint: string): Warning[] {
  const warnings: Warning[] = [];
  if (depth && maxDepths.depth < depth.cutoff) {
    warnings.push({
      code: 'rule_out_of_reach',
      message: `the depth is at most ${maxDepths.depth}, so it never crosses --depth-cutoff ${depth.cutoff}; lower it`,
    });
  }
  if (spanning && maxDepths.spanning < spanning.span) {
    warnings.push({
      code: 'rule_out_of_reach',
      message: `no window of ${spanning.window} bases is spanned by ${spanning.span} molecules, so the spanning rule can find nothing; lower --window or --span${hint}`,
    });
  }
  return warnings;
}

/**
 * Long reads start anywhere alike, so the number over a window is Poisson. A dip starts wherever a read
 * ends and leaves one too few.
 */
export function thinReadWarnings(
  { spanning, bases }: ExtentCollector,
  span: number,
  meanDepth: number,
): Warning[] {
  const mean = (meanDepth * spanning.windows) / bases;
  let logChance = -mean;
  for (let others = 1; others < span; others++) logChance += Math.log(mean / others);
  const dips = spanning.molecules * Math.exp(logChance);
  if (!(dips >= 0.5)) return [];
  return [
    {
      code: 'thin_molecules',
      message: `on average ${mean.toFixed(1)} reads span a window, so chance alone explains about ${showNumber(Math.round(dips))} of the breaks; lower --span or --window, or add reads`,
    },
  ];
}

export function extentWarnings(
  options: BreakpointsOptions,
  { barcoded, records, molecules, bases, minMoleculeSize }: ExtentCollector,
  rules: Rules,
  maxDepths: MaxDepths,
): Warning[] {
  const warnings = LINKING_FLAGS.filter(([name]) => !barcoded && options[name] !== undefined).map(
    ([, flag]) => ({
      code: 'unused_option',
      message: `${flag} had no effect, as the input is not alignments with BX tags`,
    }),
  );
  if (records === 0)
    return [
      ...warnings,
      { code: 'no_molecules', message: 'the input holds no extent or mapped read' },
    ];
  if (molecules === 0) {
    const others = barcoded ? '--min-reads and the read filters' : '--min-mapq';
    return [
      ...warnings,
      {
        code: 'no_molecules',
        message: `no molecule was kept; check --min-molecule-size (${minMoleculeSize}), ${others}`,
      },
    ];
  }
  const areShortReads = !barcoded && bases <= SHORT_READ_BASES * molecules;
  const hint = areShortReads
    ? ', or if these are linked reads keep their BX tags (bwa mem -C)'
    : '';
  return [...warnings, ...ruleWarnings(rules, maxDepths, hint)];
}

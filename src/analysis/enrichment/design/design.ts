// `enrich --design`: each gene's effect in each condition of a design matrix.
import { basename } from 'node:path';
import { BandseqError, messagesOf, option, type Warning } from '../../../error.js';
import { readDesign } from '../../../formats/genes/design-matrix.js';
import { checkNewComparison } from '../../../storage/sqlite/screen/comparisons.js';
import { type GeneEffect, storeDesign } from '../../../storage/sqlite/screen/gene-effects.js';
import { type ControlGroups, requireControlGroups } from '../control-null.js';
import { REPORTED_FDR, targetRates } from '../fdr.js';
import { groupByGene } from '../gene-tests.js';
import { movedLibraryWarnings } from '../library-null.js';
import { median } from '../median.js';
import type { DesignOptions, DesignSummary } from '../options.js';
import { outsizedWarnings } from '../outsized-genes.js';
import { chooseNormalisation, loadScreen, type Screen } from '../screen-counts.js';
import { testAgainstControls, testAgainstLibrary } from './effect-tests.js';
import { betweenGuideVariance, combineGuides } from './gene-effects.js';
import { fitGuides, type GuideEffects } from './guide-effects.js';
import { modelMatrix } from './model-matrix.js';

function refuseTwoConditionOptions(options: DesignOptions): void {
  const given = ['control', 'treatment', 'paired'].find((name) => Reflect.get(options, name));
  if (given)
    throw new BandseqError(
      'BAD_USAGE',
      `${option('design')} names the samples and how they are compared, so it takes no ${option(given)}`,
    );
}

/** The genes in one condition, whose column of the design was divided by `span`. */
function geneEffects(
  { tested, controlGenes }: Screen,
  byName: Map<string, number[]>,
  guides: GuideEffects,
  span: number,
  controls?: ControlGroups,
): GeneEffect[] {
  const [names, genes] = [[...byName.keys()], [...byName.values()]];
  const between = betweenGuideVariance(genes, guides);
  // Guides of unlike precision have comparable scores only around the effect of the null.
  const centre = median((controls?.guides ?? tested).map((guide) => guides.effect[guide]));
  const z = new Float64Array(guides.effect.length);
  for (const guide of tested)
    z[guide] = (guides.effect[guide] - centre) / Math.sqrt(guides.nullVariance[guide] + between);
  const tests = controls
    ? testAgainstControls(z, genes, tested, controls)
    : testAgainstLibrary(z, genes, tested);
  const isControl = names.map((gene) => controlGenes.has(gene));
  const rates = targetRates(
    tests.map(({ p }) => p),
    isControl,
  );
  return genes.map((gene, i) => {
    const combined = gene.length > 0 ? combineGuides(gene, guides, between) : undefined;
    return {
      gene: names[i],
      guides: gene.length,
      isControl: isControl[i],
      effect: combined ? combined.effect / span / Math.LN2 : null,
      se: combined ? combined.se / span / Math.LN2 : null,
      z: tests[i].z,
      p: tests[i].p,
      fdr: rates[i],
    };
  });
}

export async function enrichDesign(options: DesignOptions): Promise<DesignSummary> {
  refuseTwoConditionOptions(options);
  const method = chooseNormalisation(options);
  const { comparison = basename(options.design).replace(/(?<=.)\.\w+(\.gz)?$/, '') } = options;
  await checkNewComparison(comparison, options);

  const warnings: Warning[] = [];
  const design = await readDesign(options.design, warnings);
  const { rows, spans } = modelMatrix(options.design, design);
  const screen = await loadScreen(options, design.samples, method, warnings);
  const { table, tested, sizes } = screen;
  const genes = groupByGene(table.genes, tested);
  const controls =
    options.null === 'controls'
      ? requireControlGroups([...genes.values()], screen.controls, warnings)
      : undefined;
  const { conditions, dispersion } = fitGuides(rows, { counts: table.counts, sizes }, tested);
  const effects = conditions.map((guides, k) => {
    const found = geneEffects(screen, genes, guides, spans[k], controls);
    const lfc = guides.effect.map((effect) => effect / Math.LN2);
    const doubts = [
      ...(controls ? [] : movedLibraryWarnings(lfc, tested, screen.controls)),
      ...outsizedWarnings(found.filter(({ isControl }) => !isControl)),
    ];
    for (const { code, message } of doubts)
      warnings.push({ code, message: `${design.conditions[k]}: ${message}` });
    return found;
  });

  const parameters = { ...screen.parameters, dispersion };
  const source = { name: comparison, counts: options.counts, parameters };
  await storeDesign(source, design, table, effects, warnings, options);
  return {
    comparison,
    genes: genes.size,
    guides: tested.length,
    normalisation: parameters.normalisation,
    conditions: design.conditions.map((condition, k) => {
      const hits = effects[k].filter(({ fdr }) => fdr <= REPORTED_FDR);
      const depleted = hits.filter(({ z }) => z < 0).length;
      return { condition, depleted, enriched: hits.length - depleted };
    }),
    warnings: messagesOf(warnings),
  };
}

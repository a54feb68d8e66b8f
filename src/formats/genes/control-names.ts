// The names that published libraries give their negative controls in place of a gene.

/** No gene has one of these as its name. */
const CONTROL_WORDS = [
  'no[nt]?target(ing|ed)?|untargeted|nonessentialcontrols?|scrambled?|random|olfactorycontrols?',
  'controls?|negative|neg(ctrl|ctl|con)|(nt|nc)ctrl|ntcs?ctrl',
  'nosite|onesite|nocurrent|nongen(e|ic)|intergenic|genedesert|noncutting|chrrand',
  'safe(harbou?r|targeting)?|none|aavs|rosa',
  'lacz|luciferase|[fr]luc|renilla|e?[gy]fp|mcherry|tdtomato',
].join('|');
/** Words that may stand beside them, as in NonTargetingControlGuideForHuman_0001. */
const OTHER_WORDS =
  'sg(rna)?s?|grnas?|guides?|for|human|mouse|sites?|region|one|single|double|triple|multiple|' +
  'unknown|cutting|chr[xy]?|neg|ctrl|ntc?|gene|pseudo';
const ONLY_KNOWN_WORDS = new RegExp(`^(${CONTROL_WORDS}|${OTHER_WORDS})+$`);
/** Matching a longer run of words could take very long. */
const MAX_LETTERS = 80;
const CONTROL_WORD = new RegExp(CONTROL_WORDS);

/** Short forms that are also genes: CTRL in mammals, NT1 and ntc in flies, NTC20 in yeast. */
const SHORT_FORM = /^(sg)?(ctrl|ctl|ntc?|nc|neg|luc)+$/;
/** No gene is written as NTC_1, CTRL0001 or sgNT. */
const UNLIKE_A_GENE = /[_ .:;|-]|[a-z]0|\d{3}|^sg/i;
/** NT1, NT2 and so on are controls once there are this many. */
const MIN_SERIES = 5;
/** A gene with two promoters may have twice the usual guides, but hardly three times. */
const MIN_POOL_FACTOR = 3;

/** The words of a name, run together, without its numbers or a guide's sequence. */
function lettersOf(name: string): string {
  return name.toLowerCase().replace(/[acgt]{17,}|[^a-z]/g, '');
}

/** Whether the name is that of a control in any library. "TP53_NonTargeting" is not. */
export function isControlName(name: string): boolean {
  const letters = lettersOf(name);
  if (letters.length > MAX_LETTERS) return false;
  if (SHORT_FORM.test(letters)) return UNLIKE_A_GENE.test(name) || /^(NTC?|NC|NEG|LUC)$/.test(name);
  return CONTROL_WORD.test(letters) && ONLY_KNOWN_WORDS.test(letters);
}

/** The names that mark controls, among the genes of all a library's guides. */
export function controlNames(genes: readonly string[]): Set<string> {
  const guides = new Map<string, number>();
  for (const gene of genes) guides.set(gene, (guides.get(gene) ?? 0) + 1);
  const names = [...guides.keys()];
  const usualGuides = Uint32Array.from(guides.values()).sort()[(guides.size - 1) >> 1];
  const short = names.filter((name) => SHORT_FORM.test(lettersOf(name)));
  const series = new Map<string, number>();
  for (const name of short) series.set(lettersOf(name), (series.get(lettersOf(name)) ?? 0) + 1);
  const isSeries = (name: string): boolean =>
    /\d/.test(name) && (series.get(lettersOf(name)) ?? 0) >= MIN_SERIES;
  const isPool = (name: string): boolean =>
    (guides.get(name) ?? 0) >= Math.max(10, MIN_POOL_FACTOR * usualGuides);
  return new Set([
    ...names.filter(isControlName),
    ...short.filter((name) => isSeries(name) || isPool(name)),
  ]);
}

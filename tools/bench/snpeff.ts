// Annotates a query's variants with SnpEff, and sorts the differences from our effects into kinds.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { exportVcf, select } from './bandseq.js';
import { scratchFolder } from './scratch.js';
import { run, sh } from './shell.js';

interface Call {
  terms: string;
  dna: string;
  protein: string;
}

interface Effect extends Call {
  site: string;
  note: string;
}

/** Our stored genes as GTF, each named by its number. They must be unspliced. */
function genesAsGtf(folder: string): string {
  const query = `SELECT printf('%s\t.\t%s\t%d\t%d\t.\t%s\t0\tgene_id "%s"; transcript_id "%s";',
    contig, type, pos, end_pos, strand, name, name) AS line
    FROM (SELECT *, coalesce(gene, locus_tag, transcript) AS name FROM features),
      (SELECT 'exon' AS type UNION SELECT 'CDS')`;
  return select<{ line: string }>(folder, query)
    .map(({ line }) => `${line}\n`)
    .join('');
}

/** By position, alleles and gene; a change between genes has no gene. */
function snpEffCalls(reference: string, folder: string): Map<string, Call> {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, 'data/own'), { recursive: true });
  writeFileSync(join(cwd, 'data/own/genes.gtf'), genesAsGtf(folder));
  // Debian's launcher prints its arguments before the VCF.
  const { stdout } = run(
    sh`cp ${reference} data/own/sequences.fa
    { grep '^codon' /etc/snpeff/snpEff.config; echo 'own.genome : own'
      echo 'own.codonTable : Bacterial_and_Plant_Plastid'; } > own.config
    snpEff build -c own.config -noLog -gtf22 -noCheckCds -noCheckProtein own >&2
    bcftools annotate -x INFO ${exportVcf(folder)} > calls.vcf
    snpEff ann -c own.config -noLog -nodownload -noStats -ud 0 own calls.vcf | sed -n '/^##/,$p' |
      bcftools query -f '%POS %REF %ALT\t%ANN\n'`,
    { cwd },
  );
  const calls = new Map<string, Call>();
  for (const line of stdout.trim().split('\n')) {
    const [site, field] = line.split('\t');
    for (const parts of field.split(',').map((entry) => entry.split('|'))) {
      const gene = parts[1] === 'intergenic_region' ? '' : parts[4];
      calls.set(`${site} ${gene}`, { terms: parts[1], dna: parts[9], protein: parts[10] });
    }
  }
  return calls;
}

/** SnpEff's older style: Gly5Gly, * for Ter, the deleted bases spelt out, and no length to the new stop. */
function inOneStyle({ terms, dna, protein }: Call): Call {
  return {
    terms: terms.replace(/conservative_|disruptive_|&?splice_region_variant&?/g, ''),
    dna: dna.replace(/(del|dup)[ACGT]+$/, '$1'),
    protein: protein
      .replaceAll('*', 'Ter')
      .replace(/^(p\.(\w{3})\d+)\2$/, '$1=')
      .replace(/(\d)\D{0,3}fs.*/, '$1fs')
      .replace(/ext.*/, 'ext'),
  };
}

function kindOfDifference(ours: Effect, other?: Call): string {
  if (ours.terms === 'intergenic_region')
    return other ? 'same' : 'indel that can lie outside the gene';
  if (!other) return 'UNEXPLAINED';
  const [a, b] = [inOneStyle(ours), inOneStyle(other)];
  if (a.terms === b.terms && a.dna === b.dna && a.protein === b.protein) return 'same';
  if (ours.note.includes('joint')) return 'judged together';
  if (a.dna !== b.dna) return 'UNEXPLAINED';
  if (a.terms.startsWith('start_')) return 'start codon';
  if (/^p\.Ter/.test(a.protein)) return 'indel in the stop codon';
  if (a.terms === 'frameshift_variant&stop_gained' && b.terms.startsWith('frameshift'))
    return 'frameshift with a stop at once';
  if (a.protein === b.protein && b.terms === `${a.terms}&stop_gained`)
    return 'frameshift with a stop soon';
  if (a.terms === b.terms && a.terms.includes('inframe')) return 'in-frame indel named otherwise';
  if (ours.note.includes('uncalled_base')) return 'N in the codon';
  return 'UNEXPLAINED';
}

/** How many effects of the query in `folder` are of each kind, in words. */
export function compareWithSnpEff(reference: string, folder: string): string[] {
  const theirs = snpEffCalls(reference, folder);
  const effects = select<Effect>(
    folder,
    `SELECT printf('%d %s %s %s', pos, ref, alt, iif(biotype IS NULL, '', gene)) AS site, terms,
      coalesce(hgvs_c, '') AS dna, coalesce(hgvs_p, '') AS protein, coalesce(note, '') AS note FROM effects`,
  );
  const counts = new Map<string, number>();
  for (const effect of effects) {
    const kind = kindOfDifference(effect, theirs.get(effect.site));
    counts.set(kind, (counts.get(kind) ?? 0) + 1);
  }
  return [...counts].sort((a, b) => b[1] - a[1]).map(([kind, count]) => `${kind}: ${count}`);
}

// NCBI's translation tables, each as its differences from the standard code.

const BASES = 'TCAG';
/** By codon, in the order TTT, TTC, TTA, TTG, TCT and so on. */
const STANDARD = 'FFLLSSSSYY**CC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG';
const BACTERIAL_STARTS = 'TTG CTG ATT ATC ATA GTG';

/** `starts` are those besides ATG. `lastStops` code for an amino acid, except at a gene's end. */
const TABLES: Record<number, { changes?: string; starts?: string; lastStops?: string }> = {
  1: { starts: 'TTG CTG' },
  2: { changes: 'TGA=W ATA=M AGA=* AGG=*', starts: 'ATT ATC ATA GTG' },
  3: { changes: 'TGA=W CTT=T CTC=T CTA=T CTG=T ATA=M', starts: 'ATA GTG' },
  4: { changes: 'TGA=W', starts: `TTA ${BACTERIAL_STARTS}` },
  5: { changes: 'TGA=W ATA=M AGA=S AGG=S', starts: 'TTG ATT ATC ATA GTG' },
  6: { changes: 'TAA=Q TAG=Q' },
  9: { changes: 'TGA=W AAA=N AGA=S AGG=S', starts: 'GTG' },
  10: { changes: 'TGA=C' },
  11: { starts: BACTERIAL_STARTS },
  12: { changes: 'CTG=S', starts: 'CTG' },
  13: { changes: 'TGA=W ATA=M AGA=G AGG=G', starts: 'TTG ATA GTG' },
  14: { changes: 'TAA=Y TGA=W AAA=N AGA=S AGG=S' },
  15: { changes: 'TAG=Q' },
  16: { changes: 'TAG=L' },
  21: { changes: 'TGA=W ATA=M AAA=N AGA=S AGG=S', starts: 'GTG' },
  22: { changes: 'TCA=* TAG=L' },
  23: { changes: 'TTA=*', starts: 'ATT GTG' },
  24: { changes: 'TGA=W AGA=S AGG=K', starts: 'TTG CTG GTG' },
  25: { changes: 'TGA=G', starts: 'TTG GTG' },
  26: { changes: 'CTG=A', starts: 'CTG' },
  27: { changes: 'TAA=Q TAG=Q TGA=W', lastStops: 'TGA' },
  28: { changes: 'TAA=Q TAG=Q TGA=W', lastStops: 'TAA TAG TGA' },
  29: { changes: 'TAA=Y TAG=Y' },
  30: { changes: 'TAA=E TAG=E' },
  31: { changes: 'TAA=E TAG=E TGA=W', lastStops: 'TAA TAG' },
  32: { changes: 'TAG=W', starts: BACTERIAL_STARTS },
  33: { changes: 'TAA=Y TGA=W AGA=S AGG=K', starts: 'TTG CTG GTG' },
};

export const STOP = '*';
export const UNKNOWN = 'X';

export interface GeneticCode {
  /** By codon. */
  aminoAcids: Map<string, string>;
  starts: Set<string>;
  lastStops: Set<string>;
}

/** The codons that one with uncalled bases may be. */
export function possibleCodons(codon: string): string[] {
  const at = codon.search(/[^ACGT]/);
  if (at < 0) return [codon];
  return [...BASES].flatMap((base) =>
    possibleCodons(codon.slice(0, at) + base + codon.slice(at + 1)),
  );
}

const codes = new Map<number, GeneticCode>();

/** A number that NCBI does not have gives a code that translates nothing. */
export function geneticCode(table: number): GeneticCode {
  let code = codes.get(table);
  if (code) return code;
  const { changes, starts, lastStops } = TABLES[table] ?? {};
  const codons = table in TABLES ? possibleCodons('NNN') : [];
  const aminoAcids = new Map(codons.map((codon, i) => [codon, STANDARD[i]]));
  for (const change of changes?.split(' ') ?? []) aminoAcids.set(change.slice(0, 3), change[4]);
  code = {
    aminoAcids,
    starts: new Set(['ATG', ...(starts?.split(' ') ?? [])]),
    lastStops: new Set(lastStops?.split(' ')),
  };
  codes.set(table, code);
  return code;
}

/** A codon with an uncalled base is unknown, unless every base there gives the same amino acid. */
export function translate({ aminoAcids }: GeneticCode, codon: string): string {
  const known = aminoAcids.get(codon);
  if (known !== undefined) return known;
  const [first = UNKNOWN, ...others] = possibleCodons(codon).map((each) => aminoAcids.get(each));
  return others.every((other) => other === first) ? first : UNKNOWN;
}

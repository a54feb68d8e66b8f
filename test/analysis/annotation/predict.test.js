import assert from 'node:assert/strict';
import { checkAgainstTranslation, plantVariants, predict } from '../../support/effect-oracle.js';
import { rotated, splicedContig } from '../../support/simulate-genes.js';
import { between, randomBases, reverseComplement, seededRandom } from '../../support/simulate.js';

const FLANK = 'CCGTCCGTCC';
/** MKLSSDWQ and a stop, from base 11. Read on, the next stop is the third codon after it. */
const CODING = 'ATG AAA CTG TCT TCT GAT TGG CAG TAA'.replaceAll(' ', '');
const AFTER = `GGCCATTGACTAGCTAAC${FLANK}`;

function cds(parts, fields = {}) {
  return { kind: 'CDS', gene: 'abcD', strand: '+', translationTable: 11, parts, ...fields };
}

function oneGene(fields = {}, coding = CODING) {
  return { bases: FLANK + coding + AFTER, features: [cds([[10, 10 + coding.length]], fields)] };
}

/** From such as `14 A>T`. */
function variant(text, fields = {}) {
  const [, pos, ref, alt] = /^(\d+) (\w+)>(.+)$/.exec(text);
  return { pos: Number(pos), ref, alt, ...fields };
}

function summary({ terms, hgvsC, hgvsP, note }) {
  return [terms, hgvsC, hgvsP, note].filter(Boolean).join(' ');
}

/** The gravest effect of each variant. */
function judged(contig, variants, calls) {
  const rows = variants.map((each) => (typeof each === 'string' ? variant(each) : each));
  return predict(contig, rows, calls).map(([effect]) => summary(effect));
}

describe('predicted effects', () => {
  const CASES = {
    '14 A>G': 'missense_variant c.4A>G p.Lys2Glu',
    '16 A>G': 'synonymous_variant c.6A>G p.Lys2=',
    '31 G>A': 'stop_gained c.21G>A p.Trp7Ter',
    '35 T>C': 'stop_lost c.25T>C p.Ter9GlnextTer3',
    '37 A>G': 'stop_retained_variant c.27A>G p.Ter9=',
    '11 A>G': 'start_retained_variant c.1A>G p.Met1= alternative_start',
    '12 T>C': 'start_lost c.2T>C p.Met1?',
    '19 GTCT>G': 'inframe_deletion c.13_15del p.Ser5del',
    '19 G>GTCT': 'inframe_insertion c.13_15dup p.Ser5dup',
    '16 A>AGGG': 'inframe_insertion c.6_7insGGG p.Lys2_Leu3insGly',
    '26 GATT>G': 'inframe_deletion c.17_19del p.Asp6_Trp7delinsGly',
    '13 GA>G': 'frameshift_variant c.6del p.Lys2AsnfsTer12',
    '25 T>TT': 'frameshift_variant&stop_gained c.15dup p.Asp6Ter',
  };
  for (const [text, expected] of Object.entries(CASES))
    it(`names ${expected}`, () => assert.deepEqual(judged(oneGene(), [text]), [expected]));

  it('agree with translating spliced and partial genes on both strands', () => {
    const random = seededRandom(1);
    const contig = splicedContig(random, 20);
    const counts = checkAgainstTranslation(contig, plantVariants(random, contig, 4000));
    for (const term of ['splice_donor_variant', 'start_lost', 'stop_lost', '5_prime_UTR_variant'])
      assert.ok(counts[term] > 10, term);
  });

  it("are the same wherever a circle's origin lies", () => {
    const random = seededRandom(2);
    for (let round = 0; round < 30; round++) {
      const contig = rotated(splicedContig(random, 4), 0);
      const { length } = contig.bases;
      const origin = between(random, 1, length - 1);
      const variants = plantVariants(random, contig, 150)
        .filter(({ pos, ref }) => pos > origin || pos + ref.length <= origin)
        .map((each) => ({ ...each, genotype: '0' }));
      const moved = variants.map((each) => ({
        ...each,
        pos: ((each.pos - 1 - origin + length) % length) + 1,
      }));
      assert.deepEqual(predict(rotated(contig, origin), moved), predict(contig, variants));
    }
  });

  it('are the same by the shortcut for lone substitutions as by the general way', () => {
    const random = seededRandom(6);
    const contig = splicedContig(random, 20);
    const variants = plantVariants(random, contig, 1500).map((each) => ({
      ...each,
      genotype: '0',
    }));
    // A second copy of each variant leaves none alone.
    const general = predict(contig, [...variants, ...variants]).slice(variants.length);
    assert.deepEqual(predict(contig, variants), general);
  });

  describe('in one codon', () => {
    it('are judged together if both pass', () => {
      // Alone, the first is a stop and the second a histidine.
      assert.deepEqual(judged(oneGene(), ['32 C>T', '34 G>T']), [
        'missense_variant c.22C>T p.Gln8Tyr joint',
        'missense_variant c.24G>T p.Gln8Tyr joint',
      ]);
    });

    it('are judged together across an intron, and with an indel', () => {
      const bases = `${FLANK}${CODING.slice(0, 22)}GT${'C'.repeat(20)}AG${CODING.slice(22)}${AFTER}`;
      const features = [
        cds([
          [10, 32],
          [56, 61],
        ]),
      ];
      const effects = predict({ bases, features }, [variant('32 C>T'), variant('58 G>T')]);
      assert.deepEqual(
        effects.map(([{ aaChange }]) => aaChange),
        ['Q8Y', 'Q8Y'],
      );
      assert.deepEqual(judged(oneGene(), ['26 G>A', '26 GATT>G']), [
        'inframe_deletion c.16G>A p.Asp6_Trp7delinsArg joint',
        'inframe_deletion c.17_19del p.Asp6_Trp7delinsArg joint',
      ]);
    });

    it('are judged alone if minor, filtered or heterozygous', () => {
      for (const fields of [{ genotype: '0' }, { filter: 'LowQual' }, { genotype: '0/1' }]) {
        assert.deepEqual(judged(oneGene(), ['32 C>T', variant('34 G>T', fields)]), [
          'stop_gained c.22C>T p.Gln8Ter',
          'missense_variant c.24G>T p.Gln8His',
        ]);
      }
      assert.deepEqual(judged(oneGene(), [variant('32 C>T', { genotype: '0/1' })], { 34: 'K' }), [
        'stop_gained c.22C>T p.Gln8Ter unphased',
      ]);
    });

    it('are unknown beside an N, unless every base there gives one amino acid', () => {
      assert.deepEqual(judged(oneGene(), ['32 C>T', '20 T>G'], { 34: 'N', 22: 'N' }), [
        'coding_sequence_variant c.22C>T p.Gln8Xaa uncalled_base',
        'missense_variant c.10T>G p.Ser4Ala uncalled_base',
      ]);
    });
  });

  it('note two frameshifts that cancel', () => {
    for (const effect of judged(oneGene(), ['13 GA>G', '28 T>TC']))
      assert.match(effect, /^frameshift_variant .* frame_restored$/);
  });

  it('follow the translation table', () => {
    const change = (translationTable, text) =>
      predict(oneGene({ translationTable }), [variant(text)])[0][0].aaChange;
    assert.deepEqual(
      [11, 4, 25, 10].map((table) => change(table, '31 G>A')),
      ['W7*', 'W7W', 'W7G', 'W7C'],
    );
    assert.deepEqual(
      [1, 11, 2].map((table) => change(table, '11 A>T')),
      ['M1?', 'M1M', 'M1?'],
    );
    assert.deepEqual(
      [6, 28].map((table) => change(table, '32 C>T')),
      ['Q8Q', 'Q8Q'],
    );
    assert.equal(change(28, '37 A>G'), '*9*');
  });

  it('know selenocysteine, and a stop that the poly(A) tail completes', () => {
    const exceptions = [
      { at: 13, aminoAcid: 'U' },
      { at: 19, aminoAcid: '*' },
    ];
    assert.deepEqual(judged(oneGene({ exceptions }, 'ATGTGACTGT'), ['16 A>G', '20 T>C']), [
      'missense_variant c.6A>G p.Sec2Trp',
      'stop_lost c.10T>C p.Ter4GlnextTer?',
    ]);
  });

  it('change both codons of a base that a ribosome reads twice', () => {
    const contig = {
      bases: `${FLANK}ATGAACGGTAA${AFTER}`,
      features: [
        cds([
          [10, 16],
          [15, 21],
        ]),
      ],
    };
    assert.deepEqual(judged(contig, ['16 C>G']), [
      'missense_variant c.6C>G p.Asn2_Arg3delinsLysGly',
    ]);
  });

  it('number the codons of a trans-spliced gene across its strands', () => {
    const bases = FLANK + reverseComplement(CODING.slice(13)) + FLANK + CODING.slice(0, 13) + FLANK;
    const features = [
      cds(
        [
          [34, 47],
          [10, 24],
        ],
        { partStrands: ['+', '-'] },
      ),
    ];
    assert.deepEqual(judged({ bases, features }, ['47 T>G', '17 C>T']), [
      'missense_variant c.13T>G p.Ser5Ala',
      'stop_gained c.21G>A p.Trp7Ter',
    ]);
  });

  it('translate no pseudogene or RNA, and list overlapping genes gravest first', () => {
    const { bases, features } = oneGene();
    features.unshift(
      cds([[5, 30]], { kind: 'rRNA', strand: '-' }),
      cds([[8, 40]], { pseudo: true }),
    );
    const [effects] = predict({ bases, features }, [variant('14 A>G')]);
    assert.deepEqual(effects.map(({ biotype, hgvsC }) => [biotype, hgvsC]).sort(), [
      ['protein_coding', 'c.4A>G'],
      ['pseudogene', 'n.6A>G'],
      ['rRNA', 'n.17T>C'],
    ]);
    assert.equal(effects[0].terms, 'missense_variant');
  });

  describe('among several genes', () => {
    const bases = randomBases(seededRandom(3), 2000);
    const features = [
      cds([[100, 400]], { gene: 'a' }),
      cds([[500, 800]], { gene: 'b', strand: '-' }),
      cds([[900, 1200]], { gene: 'c' }),
    ];
    const at = (pos, alt, fields) => ({ pos, ref: bases[pos - 1], alt, ...fields });
    const snp = (pos) => at(pos, bases[pos - 1] === 'A' ? 'C' : 'A');
    const deletion = (pos, end) => at(pos, '<DEL>', { end, kind: 'deletion', event: 'one' });
    const named = (effects) => effects.map(({ gene, terms }) => `${gene} ${terms.split('&')[0]}`);

    it('name both neighbours, round a circle too', () => {
      const neighbours = (circular, pos) => {
        const [[effect]] = predict({ bases, features, circular }, [snp(pos)]);
        return [
          effect.gene,
          effect.leftDistance,
          effect.rightDistance,
          effect.leftHgvs?.slice(0, -3),
        ];
      };
      assert.deepEqual(neighbours(false, 401), ['a/b', 1, 100, 'c.*1']);
      assert.deepEqual(neighbours(false, 815), ['b/c', 15, 86, 'c.-15']);
      assert.deepEqual(neighbours(false, 1900), ['c/–', 700, undefined, 'c.*700']);
      assert.deepEqual(neighbours(true, 1900), ['c/a', 700, 201, 'c.*700']);
      assert.deepEqual(neighbours(true, 50), ['c/a', 850, 51, 'c.*850']);
    });

    it('name each gene that a deletion removes or cuts', () => {
      assert.deepEqual(predict({ bases, features }, [deletion(300, 1000)]).map(named), [
        ['b transcript_ablation', 'a feature_truncation', 'c feature_truncation'],
      ]);
    });

    it("take a deletion's two rows across the origin as one", () => {
      const across = [
        ...features,
        cds(
          [
            [1950, 2000],
            [0, 40],
          ],
          { gene: 'd' },
        ),
      ];
      const rows = [
        { ...deletion(1, 200), ref: bases.slice(0, 201), alt: bases[200] },
        deletion(1100, 2000),
      ];
      assert.deepEqual(predict({ bases, features: across, circular: true }, rows).map(named), [
        ['d transcript_ablation', 'a feature_truncation'],
        ['d transcript_ablation', 'c feature_truncation'],
      ]);
    });

    it('name the gene that an insertion breaks', () => {
      const element = bases[599] + randomBases(seededRandom(4), 1000);
      for (const alt of [element, '<INS>']) {
        const [effects] = predict({ bases, features }, [
          at(600, alt, { end: 600, kind: 'insertion' }),
        ]);
        assert.deepEqual(named(effects), ['b feature_elongation']);
        assert.match(effects[0].hgvsC, /^c\.\d+_\d+insN\[(1000|\?)\]$/);
      }
    });
  });
});

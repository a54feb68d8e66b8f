import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { buildIndex } from '../../dist/api.js';
import { parseLocation } from '../../dist/formats/annotation/genbank-location.js';
import { loadFeatures } from '../../dist/index/genome-features.js';
import { withIndex } from '../../dist/storage/level/index-reader.js';
import { genbank, gff, orf, plant } from '../support/annotation-files.js';
import { useFolder } from '../support/folder.js';
import { fasta, randomBases, seededRandom } from '../support/simulate.js';

/** Parts as GenBank counts them, so that a test reads like its file. */
const spelt = (parts) => parts?.map(([from, to]) => `${from + 1}..${to}`).join();

describe('a GenBank location', () => {
  const show = (text) =>
    parseLocation(text, 100)
      ?.map(({ stretch, strand, open5, open3 }) =>
        [strand, open5 ? '<' : '', stretch ? spelt([stretch]) : '?', open3 ? '>' : ''].join(''),
      )
      .join(' ');
  for (const [text, parts] of Object.entries({
    7: '+7..7',
    '<1..>30': '+<1..30>',
    'complement(<1..30)': '-1..30>',
    'complement(join(1..9,21..>30))': '-<21..30 -1..9',
    'join(complement(21..30),complement(1..9))': '-21..30 -1..9',
    'order(1..9,complement(21..30))': '+1..9 -21..30',
    'complement(91..9)': '-1..9 -91..100',
    'one-of(3,6)..(20.22)': '+<3..20>',
    'join(1..9,J00194.1:100..202)': '+1..9 +?',
    '4^5': '+?',
    'join(1..9': undefined,
    '0..9': undefined,
    '1..9)': undefined,
  }))
    it(`${text} is ${parts}`, () => assert.equal(show(text), parts));
});

describe('an annotation', () => {
  const folder = useFolder();
  const random = seededRandom(16);
  // A gene with an intron on the minus strand, one that slips back a base, and one across the origin.
  const slipped = orf(random, 60);
  const bases = [
    ['-', orf(random, 70), '401..500,201..310'],
    ['+', slipped.slice(0, 90) + slipped[89] + slipped.slice(91), '601..690,690..779'],
    ['+', orf(random, 50), '1901..2000,1..50'],
  ].reduce((sequence, gene) => plant(sequence, ...gene), randomBases(random, 2000));
  const GENES = [
    'CDS + ring T4 1901..2000,1..50',
    'CDS - spl T1 401..500,201..310 in 401..520,181..310',
    'CDS + slip T2 601..690,690..779',
    'tRNA + trnA T3 901..975',
  ];

  async function read(reference, annotation, options) {
    const output = folder.path('index');
    const { warnings } = await buildIndex({
      input: folder.write(reference, 'reference'),
      annotation: annotation && folder.write(annotation, 'genes'),
      output,
      force: true,
      ...options,
    });
    const { contigs } = await withIndex(output, loadFeatures);
    const features = contigs.flatMap((contig) => contig.features);
    const genes = features.map(({ kind, strand, gene, locusTag, parts, exons }) =>
      [kind, strand, gene, locusTag, spelt(parts), exons && `in ${spelt(exons)}`]
        .filter(Boolean)
        .join(' '),
    );
    return { features, genes, warnings };
  }
  const ring = fasta({ 'ring circular=true': bases });

  const GENBANK = genbank(
    'ring',
    bases,
    `gene complement(181..520) /gene="spl" /locus_tag="T1"
    mRNA complement(join(181..310,401..520)) /gene="spl"
    CDS complement(join(201..310,|401..500)) /gene="spl" /product="a ""long"" 3-|keto|/name"
    gene 601..779 /gene="slip" /locus_tag="T2"
    CDS join(601..690,690..779) /ribosomal_slippage
    mRNA 550..1000 /locus_tag="operon"
    gene 550..1000 /locus_tag="operon"
    tRNA 901..975 /gene="trnA" /locus_tag="T3"
    CDS join(1901..2000,1..50) /gene="ring" /locus_tag="T4"`,
    'circular',
  );
  const NCBI = gff(`ring region 1 2000 + . ID=r;Is_circular=true;gbkey=Src
    ring CDS 401 500 - 0 ID=c1;Parent=m1;product=a%3B b%2C 5%25
    ring CDS 201 310 - 2 ID=c1;Parent=m1
    ring gene 181 520 - . ID=g1;Name=spl;locus_tag=T1
    ring mRNA 181 520 - . ID=m1;Parent=g1
    ring exon 401 520 - . Parent=m1
    ring exon 181 310 - . Parent=m1
    ring gene 601 779 + . ID=g2;gene=slip;locus_tag=T2
    ring CDS 601 690 + 0 ID=c2;Parent=g2;Name=WP_1
    ring CDS 690 779 + 0 ID=c2;Parent=g2;Name=WP_1
    ring mature_protein_region_of_CDS 601 660 + . Parent=c2
    ring gene 901 975 + . ID=g3;gene=trnA;locus_tag=T3
    ring tRNA 901 975 + . ID=t3;Parent=g3
    ring exon 901 975 + . Parent=t3
    ring CDS 1901 2050 + 0 ID=c4;gene=ring;locus_tag=T4`);
  const ENSEMBL = gff(`ring gene 181 520 - . ID=gene:T1;Name=spl;gene_id=T1
    ring mRNA 181 520 - . ID=transcript:M1;Parent=gene:T1;Name=spl-201
    ring three_prime_UTR 181 200 - . Parent=transcript:M1
    ring CDS 201 310 - 2 ID=cds1;Parent=transcript:M1
    ring CDS 401 500 - 0 ID=cds2;Parent=transcript:M1
    ring five_prime_UTR 501 520 - . Parent=transcript:M1
    ring gene 601 779 + . Name=slip;locus_tag=T2
    ring CDS 601 690 + 0 ID=c2;locus_tag=T2
    ring CDS 690 776 + 0 ID=c2;locus_tag=T2
    ring ncRNA_gene 901 975 + . ID=gene:T3;Name=trnA
    ring transcript 901 975 + . ID=t3;Parent=gene:T3;biotype=Mt_tRNA
    ring CDS 1 50 + 2 ID=c4;gene=ring;locus_tag=T4
    ring CDS 1901 2000 + 0 ID=c4;gene=ring;locus_tag=T4`);
  const ids = (id, name) =>
    `gene_id "${id}"; transcript_id "unknown_transcript_1"; gene_name "${name}";`;
  const GTF = gff(
    `ring exon 401 520 - . ${ids('T1', 'spl')}
    ring CDS 401 500 - 0 ${ids('T1', 'spl')}
    ring exon 181 310 - . ${ids('T1', 'spl')}
    ring CDS 204 310 - 2 ${ids('T1', 'spl')}
    ring stop_codon 201 203 - 0 ${ids('T1', 'spl')}
    ring gene 601 779 + . gene_id "T2"; transcript_id ""; note "a; b";
    ring CDS 601 690 + 0 ${ids('T2', 'slip')}
    ring CDS 690 776 + 0 ${ids('T2', 'slip')}
    ring stop_codon 777 779 + 0 ${ids('T2', 'slip')}
    ring exon 901 975 + . ${ids('T3', 'trnA')} transcript_biotype "tRNA";
    ring CDS 1901 2047 + 0 ${ids('T4', 'ring')}
    ring stop_codon 2048 2050 + 0 ${ids('T4', 'ring')}
    other CDS 1 9000 + 0 ${ids('T5', 'far')}`,
    '#!genome-build test',
  );

  for (const [name, files] of Object.entries({
    'a GenBank reference': [GENBANK],
    'GenBank beside a FASTA': [fasta({ ring: bases }), GENBANK],
    "NCBI's GFF3": [fasta({ ring: bases }), NCBI],
    'GFF3 with its sequences': [`${NCBI}##FASTA\n${fasta({ ring: bases })}`],
    'GFF3 with no exons, no stop and loose parents': [ring, ENSEMBL],
    'gzipped GTF of more contigs': [ring, gzipSync(GTF)],
  }))
    it(`has one feature for each product in ${name}`, async () => {
      const { genes, features, warnings } = await read(...files);
      assert.deepEqual(genes, GENES);
      assert.deepEqual(warnings, []);
      assert.ok(
        features.every(({ phase, partial5, partial3 }) => !phase && !partial5 && !partial3),
      );
    });

  it('keeps text that is wrapped or escaped', async () => {
    assert.equal((await read(GENBANK)).features[1].product, 'a "long" 3-keto /name');
    assert.equal((await read(ring, NCBI)).features[1].product, 'a; b, 5%');
  });

  it('keeps frames, open ends, pseudogenes and odd codons', async () => {
    const table = `gene 11..100 /pseudo
      CDS complement(401..>499) /codon_start=3 /transl_table=4 /transl_except=(pos:complement(450..452),aa:Sec)`;
    const lines = `ring pseudogene 11 100 + . ID=p
      ring CDS 401 499 - 2 end_range=499,.;transl_table=4;transl_except=(pos:complement(450..452)%2Caa:Sec)`;
    for (const file of [genbank('ring', bases, table), gff(lines)]) {
      const [gene, cds] = (await read(ring, file)).features;
      assert.equal(gene.pseudo, true);
      assert.deepEqual([cds.phase, cds.partial5, cds.translationTable], [2, true, 4]);
      assert.deepEqual(cds.exceptions, [{ at: 451, aminoAcid: 'U' }]);
    }
  });

  it('joins a stop codon that an intron splits', async () => {
    const gtf = gff(`ring CDS 11 19 + 0 ${ids('G', 'g')}
      ring stop_codon 20 21 + 0 ${ids('G', 'g')}
      ring stop_codon 91 91 + 1 ${ids('G', 'g')}`);
    assert.equal(spelt((await read(ring, gtf)).features[0].parts), '11..21,91..91');
  });

  it('cuts a gene at the end of a linear contig, and says so', async () => {
    const { features, warnings } = await read(fasta({ ring: bases }), GTF);
    assert.deepEqual([spelt(features[3].parts), features[3].partial3], ['1901..2000', true]);
    assert.match(warnings.join(), /"ring" runs past the contig's end.*--circular/);
  });

  it('does not stop a reference with a feature that cannot be read', async () => {
    const { genes, warnings } = await read(genbank('ring', bases, 'CDS -2..90\ntRNA 901..975'));
    assert.deepEqual(genes, ['tRNA + 901..975']);
    assert.match(warnings.join(), /left out: 1; the first: line 3: the location "-2..90"/);
  });

  describe('of several unspliced genes', () => {
    const frames = Array.from({ length: 6 }, () =>
      orf(random, 200).replace(/(...)/g, (codon) => (/^AG[AG]$/.test(codon) ? 'CGT' : codon)),
    );
    const lines = (name) =>
      frames.map((_, i) => `${name} CDS ${600 * i + 1} ${600 * i + 600} + 0 ID=c${i}`).join('\n');
    const withCodons = (codons) =>
      frames.map((frame) => frame.slice(0, 30) + codons + frame.slice(30 + codons.length)).join('');
    for (const [table, why, name, sequence, header] of [
      [1, 'all start with ATG', 'c', frames.join('')],
      [11, 'one starts with GTG', 'c', `G${frames.join('').slice(1)}`],
      [4, 'they read through TGA', 'c', withCodons('TGA')],
      [2, 'they do so in a mitochondrion', 'chrM', withCodons('TGA')],
      [5, 'they read through AGA too', 'MT', withCodons('TGAAGA')],
      [25, 'the file says so', 'c', withCodons('TGA'), '##translation-table 25 c'],
    ])
      it(`has table ${table} if ${why}`, async () => {
        const { features, warnings } = await read(
          fasta({ [name]: sequence }),
          gff(lines(name), header),
        );
        assert.deepEqual([...new Set(features.map((cds) => cds.translationTable))], [table]);
        assert.equal(warnings.length, table === 4 || table === 5 ? 1 : 0);
      });

    it('is refused for another sequence of the same name and length', () =>
      assert.rejects(
        read(fasta({ c: randomBases(random, 3600) }), gff(lines('c'))),
        /genes: \d of 6 CDSs checked on "c" are no reading frames/,
      ));
  });

  for (const [name, [reference, annotation, message]] of Object.entries({
    'a chr prefix': [
      fasta({ chrring: bases }),
      GTF,
      /no contig "ring"; it has "chrring", so rename/,
    ],
    'other names': [fasta({ plasmid: bases }), NCBI, /no contig "ring"; it has "plasmid"/],
    'another length': [fasta({ ring: `${bases}A` }), GENBANK, /2000 bases here and 2001/],
    'a gene past the end': [
      fasta({ ring: bases.slice(0, 800) }),
      GTF,
      /"trnA": position 975 is past/,
    ],
    'a truncated record': [ring, GENBANK.slice(0, 400), /ends in the middle of record ring/],
    FASTA: [ring, ring, /is FASTA, which has no genes/],
    'a file of comments': [ring, '##gff-version 3\n', /has no features/],
    BED: [ring, 'ring\t1\t90\tgene\n', /line 1: is not a GFF3 or GTF feature/],
  }))
    it(`is refused for ${name}`, () => assert.rejects(read(reference, annotation), message));
});

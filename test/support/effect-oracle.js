// The slow twin of effect prediction. It mutates a whole gene base by base and translates it, and it reads
// HGVS names back into sequences. Variants are planted one at a time.
import assert from 'node:assert/strict';
import { predictEffects } from '../../dist/analysis/annotation/predict.js';
import { between, otherBase, randomBases, reverseComplement } from './simulate.js';

/** By codon, in the order AAA, AAC, AAG, AAT, ACA and so on. */
const CODE = 'KNKNTTTTRSRSIIMIQHQHPPPPRRRRLLLLEDEDAAAAGGGGVVVV*Y*YSSSS*CWCLFLF';
const THREE_LETTERS = 'AlaCysAspGluPheGlyHisIleLysLeuMetAsnProGlnArgSerThrValTrpTyrTerXaa';
const ONE_LETTER = 'ACDEFGHIKLMNPQRSTVWY*X';
const BACTERIAL_START = /^(.TG|AT.)/;
/** Bases past a gene's end in which a new stop is looked for. */
const TAIL = 1500;

/** The effects of each variant, in their order. `calls` maps 1-based positions to calls that are no single base. */
export function predict({ bases, circular, features }, variants, calls = {}) {
  const rows = variants.map((variant) => ({
    ...{ end: null, kind: null, event: null, filter: 'PASS', genotype: '1' },
    ...variant,
  }));
  const contig = {
    name: 'contig',
    length: bases.length,
    circular,
    letterAt: (at) => bases[at],
    uncalledAt: (at) => calls[at + 1],
  };
  const found = new Map();
  predictEffects(contig, features, rows, (row, effects) => found.set(row, effects));
  return rows.map((row) => found.get(row) ?? []);
}

/** Half are substitutions. A third lie near the edge of an exon or of a coding stretch. */
export function plantVariants(random, { bases, features }, count) {
  const edges = features.flatMap(({ parts, exons = [] }) => [...parts, ...exons].flat());
  const variants = new Map();
  while (variants.size < count) {
    const near = edges[between(random, 0, edges.length - 1)] + between(random, -6, 6);
    const pos = random() < 1 / 3 ? near : between(random, 1, bases.length);
    const size = [1, 1, 2, 3, 3, 4, 6, 9][between(random, 0, 7)];
    const stretch = bases.slice(pos - 1, pos + size);
    if (pos < 1 || stretch.length <= size || /[^ACGT]/.test(stretch)) continue;
    const [anchor, kind] = [stretch[0], random()];
    let [ref, alt] = [anchor, otherBase(random, anchor)];
    if (kind < 0.25) [ref, alt] = [stretch, anchor];
    else if (kind < 0.5) alt = kind < 0.35 ? stretch : anchor + randomBases(random, size);
    variants.set(`${pos} ${ref} ${alt}`, { pos, ref, alt });
  }
  return [...variants.values()];
}

function translate(rna, { translationTable, partial5, phase = 0 }, ownStart) {
  let protein = '';
  for (let at = phase; at + 3 <= rna.length && !protein.endsWith('*'); at += 3) {
    const [a, b, c] = [0, 1, 2].map((i) => 'ACGT'.indexOf(rna[at + i]));
    protein += Math.min(a, b, c) < 0 ? 'X' : CODE[16 * a + 4 * b + c];
  }
  if (partial5) return protein;
  const starts = translationTable === 11 ? BACTERIAL_START : ownStart ? /^ATG/ : /^[ATC]TG/;
  return starts.test(rna) ? `M${protein.slice(1)}` : undefined;
}

/** A gene on the strand that it is read from, with the position of each base of its RNA. */
class Gene {
  constructor({ bases, circular }, feature, reversed) {
    const { length } = bases;
    this.feature = feature;
    this.isReverse = feature.strand === '-';
    this.bases = this.isReverse ? reversed : bases;
    const positions = (stretches) =>
      stretches.flatMap(([from, to]) =>
        Array.from({ length: to - from }, (_, i) => (this.isReverse ? length - to : from) + i),
      );
    this.coding = positions(feature.parts);
    const exons = positions(feature.exons ?? feature.parts);
    this.leader = exons.slice(0, exons.indexOf(this.coding[0]));
    this.trailer = exons.slice(exons.lastIndexOf(this.coding.at(-1)) + 1);
    this.spliceSites = exons.flatMap((at, i) =>
      exons[i + 1] > at + 12 ? [at + 1, exons[i + 1] - 2] : [],
    );
    const hasTail = this.trailer.length === 0 && !feature.partial3;
    const tail = Array.from({ length: hasTail ? TAIL : 0 }, (_, i) => exons.at(-1) + 1 + i);
    this.rna = [
      ...this.coding,
      ...this.trailer,
      ...tail.filter((at) => circular || at < length).map((at) => at % length),
    ];
    this.isCoding = new Set(this.coding);
    this.circular = circular;
    this.protein = this.translate({ from: -1, to: -1, inserted: '' });
  }

  at(position) {
    const { length } = this.bases;
    return this.circular ? (position + length) % length : position;
  }

  /** Every way to spell a variant as one edit of this strand, from the 5' end on. */
  spellings({ pos, ref, alt }) {
    const skip = ref.length === alt.length ? 0 : 1;
    let [from, to, inserted] = [pos - 1 + skip, pos - 1 + ref.length, alt.slice(skip)];
    const { length } = this.bases;
    if (this.isReverse)
      [from, to, inserted] = [length - to, length - from, reverseComplement(inserted)];
    if (skip === 0) return [{ from, to, inserted }];
    const read = (a, b) =>
      Array.from({ length: b - a }, (_, i) => this.bases[this.at(a + i)] ?? '|').join('');
    const [start, end] = [from - 40, to + 40];
    const [before, after] = [read(start, end), read(start, from) + inserted + read(to, end)];
    const found = [];
    for (let i = 0; i <= 80; i++) {
      const own = after.slice(i, i + inserted.length);
      if (before.slice(0, i) + own + before.slice(i + to - from) === after)
        found.push({ from: start + i, to: start + i + to - from, inserted: own });
    }
    return found;
  }

  removed({ from, to }) {
    return Array.from({ length: to - from }, (_, i) => this.at(from + i));
  }

  touchesCoding(edit) {
    if (edit.to > edit.from) return this.removed(edit).some((at) => this.isCoding.has(at));
    const [left, right] = [this.at(edit.from - 1), this.at(edit.from)];
    if (right === this.coding[0] || left === this.coding.at(-1)) return false;
    return this.isCoding.has(left) || this.isCoding.has(right);
  }

  /** Whether an edit breaks a splice site, or runs into the coding bases from before them. */
  isDestructive({ from, to }) {
    const start = this.coding[0];
    return this.spliceSites.some((at) => from < at + 2 && to > at) || (from < start && to > start);
  }

  translate(edit) {
    const removed = new Set(this.removed(edit));
    const isSubstitution = edit.inserted.length === removed.size;
    let [rna, pending] = ['', isSubstitution ? '' : edit.inserted];
    const [left, right] = [this.at(edit.from - 1), this.at(edit.from)];
    for (const at of this.rna) {
      if (at === right) [rna, pending] = [rna + pending, ''];
      // A base that is read twice is deleted once.
      if (isSubstitution || !removed.delete(at))
        rna += removed.has(at) ? edit.inserted : this.bases[at];
      if (at === left) [rna, pending] = [rna + pending, ''];
    }
    const ownStart = this.coding.slice(0, 3).map((at) => this.bases[at]);
    return translate(rna, this.feature, ownStart.join('') === 'ATG');
  }

  position(name) {
    const [, side, number, intron = 0] = /^([-*]?)(\d+)([-+]\d+)?$/.exec(name);
    const beyond = (positions, last, step) =>
      positions[number - 1] ?? (positions.at(-1) ?? last) + step * (number - positions.length);
    if (side === '') return this.at(this.coding[number - 1] + Number(intron));
    const at =
      side === '*'
        ? beyond(this.trailer, this.coding.at(-1), 1)
        : beyond(this.leader.toReversed(), this.coding[0], -1);
    return this.at(at + Number(intron));
  }

  /** The edit that a name such as c.76_78del stands for. */
  readDnaName(name) {
    const [, first, last = first, kind, bases] =
      /^[cn]\.([-*+\d]+)(?:_([-*+\d]+))?(del|dup|ins|[ACGT]>)([ACGT]*)$/.exec(name);
    const [from, to] = [this.position(first), this.position(last) + 1];
    if (kind.endsWith('>')) assert.equal(kind[0], this.bases[from], name);
    if (kind === 'ins') return { from: this.at(from + 1), to: this.at(to - 1), inserted: bases };
    if (kind !== 'dup') return { from, to: this.at(to), inserted: bases };
    const inserted =
      from < to ? this.bases.slice(from, to) : this.bases.slice(from) + this.bases.slice(0, to);
    return { from: this.at(to), to: this.at(to), inserted };
  }
}

/** Asserts that a name such as p.Lys2del turns `before` into `after`, and lies as far right as it can. */
function checkProteinName(name, before, after) {
  const short = name.replace(
    /[A-Z][a-z]{2}/g,
    (each) => ONE_LETTER[THREE_LETTERS.indexOf(each) / 3],
  );
  const [, a, first, b = a, last = first, rest] = /^p\.(\D)(\d+)(?:_(\D)(\d+))?(.*)$/.exec(short);
  assert.deepEqual([before[first - 1], before[last - 1]], [a, b]);
  if (rest === '=') return assert.equal(after, before);
  const [head, own, tail] = [
    before.slice(0, first - 1),
    before.slice(first - 1, last),
    before.slice(last),
  ];
  const kept = /^(dup|ins)/.test(rest) ? last - rest.startsWith('ins') : first - 1;
  assert.equal(after.slice(0, kept), before.slice(0, kept));
  assert.notEqual(after[kept], before[kept]);
  const [, changed, kind, stop] = /^(.)(fs|ext)\*(.+)$/.exec(rest) ?? [];
  if (kind) {
    assert.equal(after[first - 1] ?? 'X', changed);
    if (after.includes('X')) return assert.equal(stop, '?');
    const length = after.length - first + Number(kind === 'fs');
    // A stop may lie beyond the bases that were translated here.
    return assert.ok(after.endsWith('*') ? stop === String(length) : stop === '?' || stop > length);
  }
  if (own.endsWith('*') && rest === 'delinsX') return assert.ok(!after.endsWith('*'));
  const [, long] = /^delins\*(\d+)$/.exec(rest) ?? [];
  if (long) return assert.equal(after.length, head.length + Number(long));
  const added = rest.replace(/^(delins|del|ins|dup)/, '');
  let middle = rest === 'dup' ? own + own : added;
  if (rest.startsWith('ins')) middle = own[0] + added + own[1];
  if (rest.startsWith('ins')) assert.ok(!(head + own[0]).endsWith(added), 'should be a dup');
  assert.equal((head + middle + tail).replace(/\*.*/, '*'), after);
}

function checkTerm(terms, growth, before, after, reachesStop) {
  const [term] = terms.split('&').filter((each) => each !== 'splice_region_variant');
  if (after === before) return assert.match(term, /synonymous|retained/);
  if (growth % 3 !== 0) return assert.match(terms, /frameshift|stop_/);
  // An indel in the stop codon itself only makes the protein longer or shorter.
  if (reachesStop && growth !== 0)
    return assert.match(
      term,
      after.length < before.length ? /gained|deletion|lost/ : /lost|insertion|gained/,
    );
  const extra = after.length - before.length - growth / 3;
  if (extra > 0 || (before.endsWith('*') && !after.endsWith('*')))
    return assert.equal(term, 'stop_lost');
  if (extra < 0 || (after.endsWith('*') && !before.endsWith('*')))
    return assert.equal(term, 'stop_gained');
  assert.equal(
    term,
    ['inframe_deletion', 'missense_variant', 'inframe_insertion'][Math.sign(growth) + 1],
  );
}

function checkEffect(gene, variant, effect) {
  const spellings = gene.spellings(variant);
  if (effect) {
    const { from, to, inserted } = spellings.at(-1);
    const expected = { from: gene.at(from), to: gene.at(to), inserted };
    assert.deepEqual(gene.readDnaName(effect.hgvsC), expected);
    const isCopy = gene.bases.slice(from - inserted.length, from) === inserted;
    if (isCopy && from === to) assert.match(effect.hgvsC, /dup$/);
  }
  const whole = spellings.filter((edit) => !gene.isDestructive(edit));
  if (whole.length === 0)
    return assert.match(effect.terms, /splice_(donor|acceptor)|start_lost|truncation/);
  if (whole.some((edit) => !gene.touchesCoding(edit)))
    return assert.equal(effect?.hgvsP, undefined);
  const after = gene.translate(whole.at(-1));
  if (after === undefined)
    return assert.deepEqual([effect.terms.split('&')[0], effect.hgvsP], ['start_lost', 'p.Met1?']);
  // What lies outside the whole codons of a partial gene cannot be told.
  if (effect.hgvsP === 'p.?') return assert.ok(gene.feature.phase > 0 || gene.feature.partial3);
  if (gene.feature.partial3 && effect.codon >= gene.protein.length - 3) return;
  checkProteinName(effect.hgvsP, gene.protein, after);
  const reachesStop =
    after.startsWith(gene.protein.slice(0, -1)) ||
    gene.coding.slice(-3).includes(gene.at(whole.at(-1).to - 1)) ||
    gene.removed(whole.at(-1)).includes(gene.coding.at(-1));
  checkTerm(
    effect.terms,
    variant.alt.length - variant.ref.length,
    gene.protein,
    after,
    reachesStop,
  );
}

/** Checks each variant in each whole protein-coding gene near it. Returns how often each term came first. */
export function checkAgainstTranslation(contig, variants) {
  const reversed = reverseComplement(contig.bases);
  const features = contig.features.map((feature, i) => ({ ...feature, transcript: `t${i}` }));
  const alone = variants.map((variant) => ({ ...variant, genotype: '0' }));
  const effects = predict({ ...contig, features }, alone);
  const counts = {};
  for (const feature of features) {
    if (feature.kind !== 'CDS' || feature.pseudo || feature.exceptions) continue;
    const gene = new Gene(contig, feature, reversed);
    if (gene.protein?.length !== Math.floor((gene.coding.length - (feature.phase ?? 0)) / 3))
      continue;
    if (gene.protein.includes('X')) continue;
    const stretches = feature.exons ?? feature.parts;
    for (const [i, variant] of variants.entries()) {
      const effect = effects[i].find(({ transcript }) => transcript === feature.transcript);
      if (
        !effect &&
        !stretches.some(([from, to]) => variant.pos > from - 30 && variant.pos < to + 30)
      )
        continue;
      try {
        checkEffect(gene, variant, effect);
      } catch (error) {
        throw new Error(JSON.stringify({ variant, feature, effect }), { cause: error });
      }
      const term = effect?.terms.split('&')[0];
      if (term) counts[term] = (counts[term] ?? 0) + 1;
    }
  }
  return counts;
}

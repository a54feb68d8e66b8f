import type { Database } from '../database.js';
import type { ConsensusWriter } from './consensus-writer.js';
import { BLOCK_BASES, nextTallyCode } from './palette.js';

/** What to set at a position: its base, and the bases that follow it. */
interface TallyEdit {
  base?: string;
  insertion?: string | null;
}

interface EditableTally {
  /** Null outside the targets. */
  base: string | null;
  insertion: string | null;
  /** For A, C, G, T, and an indel. */
  votes: number[];
}

/** The code that an edit puts in place of another, and by how much that makes the called positions grow. */
interface Replacement {
  code: number;
  newlyCalled: number;
}

const UNTARGETED: EditableTally = { base: null, insertion: null, votes: [0, 0, 0, 0, 0] };
const UNCOVERED: EditableTally = { ...UNTARGETED, base: 'N' };

/** Rewrites stored consensus, for calls that are known only once every region is in. */
export class ConsensusEditor {
  /** By how many positions the edits have made the called ones grow. */
  newlyCalled = 0;
  private readonly tallies = new Map<number, EditableTally>();
  /** The code of the tally that replaces another under some edit. */
  private readonly replacements = new Map<string, number>();
  private readonly selectBlock;
  private readonly selectTally;
  private readonly updateBlock;
  private readonly selectLastTally;
  private readonly copyTally;

  constructor(
    database: Database,
    private readonly writer: ConsensusWriter,
  ) {
    this.selectBlock = database
      .prepare<[number], [number, string]>(
        'SELECT first_tally, tallies FROM consensus_block WHERE id = ?',
      )
      .raw();
    this.selectTally = database
      .prepare<[number], [string | null, string | null, ...number[]]>(
        `SELECT base, insertion, a, c, g, t, iif(insertion IS NULL, del, a + c + g + t)
        FROM tally WHERE id = ?`,
      )
      .raw();
    this.updateBlock = database.prepare('UPDATE consensus_block SET tallies = ? WHERE id = ?');
    this.selectLastTally = database
      .prepare<[number], number>(
        'SELECT max(id) FROM tally WHERE id <= (SELECT last_tally FROM palette WHERE first_tally = ?)',
      )
      .pluck();
    this.copyTally = database.prepare(
      `INSERT INTO tally SELECT :id, ref, :base,
        CASE :base WHEN base THEN votes WHEN '-' THEN del
          WHEN 'A' THEN a WHEN 'C' THEN c WHEN 'G' THEN g WHEN 'T' THEN t ELSE votes END,
        a, c, g, t, del, :insertion
      FROM tally WHERE id = :old`,
    );
  }

  /** The tallies of positions [from, to). */
  read(from: number, to: number): EditableTally[] {
    const found = new Array<EditableTally>(to - from).fill(UNTARGETED);
    for (const { start, palette, codes } of this.blocks(from, to)) {
      if (
        codes.length === 0 &&
        this.writer.uncoveredLetters(this.writer.firstBlock + start / BLOCK_BASES)
      )
        found.fill(UNCOVERED, Math.max(0, start - from), start + BLOCK_BASES - from);
      for (let at = Math.max(from, start); at < Math.min(to, start + codes.length); at++)
        found[at - from] = this.tally(palette + codes[at - start]);
    }
    return found;
  }

  /** Edits positions [from, to), but for those outside the targets. */
  edit(from: number, to: number, edit: TallyEdit): void {
    this.writer.spellOut(from, to);
    const replaced = new Map<number, Replacement>();
    for (const { start, palette, codes } of this.blocks(from, to)) {
      for (let i = Math.max(0, from - start); i < Math.min(to - start, codes.length); i++) {
        let replacement = replaced.get(palette + codes[i]);
        if (!replacement)
          replaced.set(palette + codes[i], (replacement = this.replace(palette, codes[i], edit)));
        codes[i] = replacement.code;
        this.newlyCalled += replacement.newlyCalled;
      }
      this.updateBlock.run(
        String.fromCodePoint(...codes),
        this.writer.firstBlock + start / BLOCK_BASES,
      );
    }
  }

  private *blocks(
    from: number,
    to: number,
  ): Generator<{ start: number; palette: number; codes: number[] }> {
    for (let block = Math.floor(from / BLOCK_BASES); block * BLOCK_BASES < to; block++) {
      const [palette, text] = this.selectBlock.get(this.writer.firstBlock + block) ?? [0, ''];
      const codes: number[] = [];
      for (let at = 0; at < text.length; at += codes[codes.length - 1] > 0xffff ? 2 : 1)
        codes.push(text.codePointAt(at) as number);
      yield { start: block * BLOCK_BASES, palette, codes };
    }
  }

  private tally(id: number): EditableTally {
    const known = this.tallies.get(id);
    if (known) return known;
    const row = this.selectTally.get(id);
    const tally = row?.[0]
      ? { base: row[0], insertion: row[1], votes: row.slice(2) as number[] }
      : UNTARGETED;
    this.tallies.set(id, tally);
    return tally;
  }

  private replace(palette: number, code: number, edit: TallyEdit): Replacement {
    const old = this.tally(palette + code);
    const { base = old.base, insertion = old.insertion } = edit;
    if (old.base === null || (base === old.base && insertion === old.insertion))
      return { code, newlyCalled: 0 };
    const key = `${palette + code} ${base} ${insertion}`;
    const replacement = this.replacements.get(key) ?? this.addTally(palette, code, base, insertion);
    this.replacements.set(key, replacement);
    return { code: replacement, newlyCalled: +(base !== 'N') - +(old.base !== 'N') };
  }

  /** Adds an edited copy of a tally to its palette, and returns its code. */
  private addTally(
    palette: number,
    old: number,
    base: string | null,
    insertion: string | null,
  ): number {
    const code = nextTallyCode((this.selectLastTally.get(palette) as number) - palette);
    this.copyTally.run({ id: palette + code, old: palette + old, base, insertion });
    return code;
  }
}

import type { Database } from '../database.js';
import { BLOCK_BASES, nextTallyCode } from './palette.js';

/** Rewrites stored consensus, for calls that are known only once every region is in. */
export class ConsensusEditor {
  /** The tally that replaces another under some edit. */
  private readonly replacements = new Map<string, { code: number; wasUncalled: boolean }>();

  /** `firstBlock` is the id of the block at position 0. */
  constructor(
    private readonly database: Database,
    private readonly firstBlock: number,
  ) {}

  /** Marks positions [from, to) as deleted. Returns how many of them had no call before. */
  markDeleted(from: number, to: number): number {
    return this.edit(from, to, '-', null);
  }

  /** Sets the bases that follow a position. */
  insertAfter(position: number, bases: string): void {
    this.edit(position, position + 1, null, bases);
  }

  private edit(from: number, to: number, base: string | null, insertion: string | null): number {
    const select = this.database
      .prepare<[number], [number, string]>(
        'SELECT first_tally, tallies FROM consensus_block WHERE id = ?',
      )
      .raw();
    const update = this.database.prepare('UPDATE consensus_block SET tallies = ? WHERE id = ?');
    let uncalled = 0;
    for (let block = Math.floor(from / BLOCK_BASES); block * BLOCK_BASES < to; block++) {
      const [palette, text] = select.get(this.firstBlock + block) ?? [0, ''];
      const codes = Array.from(text, (character, i) => {
        const code = character.codePointAt(0) as number;
        if (block * BLOCK_BASES + i < from || block * BLOCK_BASES + i >= to) return code;
        const replacement = this.replace(palette, code, base, insertion);
        if (replacement.wasUncalled) uncalled++;
        return replacement.code;
      });
      update.run(String.fromCodePoint(...codes), this.firstBlock + block);
    }
    return uncalled;
  }

  private replace(
    palette: number,
    old: number,
    base: string | null,
    insertion: string | null,
  ): { code: number; wasUncalled: boolean } {
    const { database, replacements } = this;
    const key = `${palette + old} ${base} ${insertion}`;
    const known = replacements.get(key);
    if (known) return known;
    const scalar = (sql: string, ...values: number[]): unknown =>
      database
        .prepare(sql)
        .pluck()
        .get(...values);
    const last = scalar(
      'SELECT max(id) FROM tally WHERE id <= (SELECT last_tally FROM palette WHERE first_tally = ?)',
      palette,
    ) as number;
    const replacement = {
      code: nextTallyCode(last - palette),
      wasUncalled: scalar('SELECT base FROM tally WHERE id = ?', palette + old) === 'N',
    };
    database
      .prepare(
        `INSERT INTO tally SELECT :id, ref, iif(base IS NULL, NULL, coalesce(:base, base)), iif(:base IS NULL, votes, del), a, c, g, t, del, :insertion
        FROM tally WHERE id = :old`,
      )
      .run({ id: palette + replacement.code, old: palette + old, base, insertion });
    replacements.set(key, replacement);
    return replacement;
  }
}

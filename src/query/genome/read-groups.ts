import { BandseqError, option } from '../../error.js';
import type { Fragments } from '../../formats/reads/fragments.js';
import type { LongPlatform } from '../../formats/reads/platform.js';
import type { ReadGroup } from '../../formats/sam/sam-header.js';
import { readGroupLine, safeReadGroup } from '../../formats/sam/sam-writer.js';
import { showText } from '../../formats/text.js';
import { showNumber } from '../../system/numbers.js';
import type { ReadType } from './records/read-type.js';

/** A record holds its group's number in 16 bits. */
const MAX_GROUPS = 1 << 16;
const OPTION = option('readGroups', '--read-group');

function usageError(problem: string): BandseqError {
  return new BandseqError('BAD_USAGE', `${OPTION} ${problem}`);
}

/** Takes `ID:x,LB:y`, or a header line with its tabs typed or written as `\t`. */
function parseReadGroup(text: string): ReadGroup {
  const fields = text.split(/\t|\\t/.test(text) ? /\t|\\t/ : /, *(?=[A-Za-z][A-Za-z\d]:)/);
  const group: ReadGroup = {};
  for (const field of fields[0] === '@RG' ? fields.slice(1) : fields) {
    if (!/^[A-Za-z][A-Za-z\d]:\P{Cc}+$/u.test(field))
      throw usageError(`has ${showText(field)} where a field should be; write it as ID:x,LB:y`);
    const tag = field.slice(0, 2);
    if (tag in group) throw usageError(`has ${tag} twice; give one group for each lane`);
    group[tag] = field.slice(3);
  }
  return group;
}

/** Picard and GATK refuse a group with no platform. `platform` is what the long reads' names showed. */
export function withPlatform(
  groups: ReadGroup[],
  { readType, platform }: { readType: ReadType; platform?: LongPlatform },
): ReadGroup[] {
  const shown = readType === 'short' ? 'ILLUMINA' : (platform ?? 'OTHER');
  return groups.map((group) => ({ ...group, PL: group.PL ?? shown }));
}

/** Numbers a sample's read groups: one for each lane, or for each group of a SAM or BAM lane. */
export class ReadGroups {
  /** By number. Entries that share an ID are equal. */
  readonly list: ReadGroup[] = [];
  readonly given: ReadGroup[];
  private readonly numbers = new Map<string, number>();
  private readonly linesById = new Map<string | undefined, string>();

  /** `given` has one group for all lanes or one for each. It replaces an input's own groups. */
  constructor(
    private readonly sample: string,
    private readonly lanes: number,
    given: (string | ReadGroup)[] = [],
  ) {
    if (given.length > 1 && given.length !== lanes)
      throw usageError(
        `is given ${given.length} times for ${lanes} lane${lanes === 1 ? '' : 's'}; give it once, or once for each`,
      );
    this.given = given.map((group) => (typeof group === 'string' ? parseReadGroup(group) : group));
    for (const [lane, fields] of this.given.entries())
      if (fields.ID !== undefined && !this.claim(this.complete(fields, lane)))
        throw usageError(`gives the ID ${showText(fields.ID)} to two groups that differ`);
  }

  numberOf({ lane, readGroup }: Pick<Fragments, 'lane' | 'readGroup'>): number {
    const given = this.given.at(this.given.length > 1 ? lane : 0);
    const key = given || !readGroup ? `${lane}` : `${lane} ${readGroup.ID}`;
    let number = this.numbers.get(key);
    if (number === undefined) {
      number = this.add(this.complete(given ?? readGroup ?? {}, lane));
      this.numbers.set(key, number);
    }
    return number;
  }

  private complete(fields: ReadGroup, lane: number): ReadGroup {
    const { sample, lanes } = this;
    return safeReadGroup({
      ...fields,
      ID: fields.ID || (lanes === 1 ? sample : `${sample}.${lane + 1}`),
      SM: fields.SM || sample,
      LB: fields.LB || fields.SM || sample,
    });
  }

  /** Reserves a group's ID. False if a different group has it. */
  private claim(group: ReadGroup): boolean {
    const line = readGroupLine(group);
    if (!this.linesById.has(group.ID)) this.linesById.set(group.ID, line);
    return this.linesById.get(group.ID) === line;
  }

  private add(group: ReadGroup): number {
    if (this.list.length === MAX_GROUPS)
      throw new BandseqError(
        'BAD_INPUT',
        `the reads have over ${showNumber(MAX_GROUPS)} read groups; replace them with ${OPTION}`,
      );
    const { ID } = group;
    for (let copy = 2; !this.claim(group); copy++) group.ID = `${ID}-${copy}`;
    return this.list.push(group) - 1;
  }
}

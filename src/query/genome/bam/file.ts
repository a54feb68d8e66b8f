import { existsSync, renameSync, rmSync, statSync } from 'node:fs';
import { BandseqError, option } from '../../../error.js';
import { bgzfMembers, endBlock } from '../../../formats/bgzf.js';
import { isSameFile, StagedFile, withOutputErrors } from '../../../formats/output.js';
import { BamIndex, indexDepth } from '../../../formats/sam/bam-index.js';
import { bamHeader } from '../../../formats/sam/bam-writer.js';
import { MAX_POSITION, type ReadGroup } from '../../../formats/sam/sam-header.js';
import { safeReadGroup, samHeader } from '../../../formats/sam/sam-writer.js';
import { showText } from '../../../formats/text.js';
import type { Genome } from '../../../seq/genome.js';
import { freeBuffers, transferableBuffers } from '../../../system/buffers.js';
import type { AlignmentChunk, AlignmentSettings } from './encode.js';

function formatOf(path: string): AlignmentSettings['format'] {
  return /\.sam$/i.test(path) ? 'sam' : 'bam';
}

/** Every name that the file's index may have. */
function indexPaths(path: string): string[] {
  return formatOf(path) === 'bam' ? [`${path}.bai`, `${path}.csi`] : [];
}

/** Fails if the alignments could not, or must not, be written to `path`. */
export function checkAlignmentPath(path: string, force: boolean, inputs: string[]): void {
  if (/^-?$|\/$|\.(cram|sam\.b?gz)$/i.test(path))
    throw new BandseqError(
      'BAD_USAGE',
      `${option('bam')} takes a .bam or .sam file, not ${showText(path)}`,
    );
  for (const output of [path, ...indexPaths(path)]) {
    const stats = withOutputErrors(output, () => statSync(output, { throwIfNoEntry: false }));
    if (inputs.some((input) => isSameFile(input, output)))
      throw new BandseqError(
        'BAD_USAGE',
        `${output}: is in use by this run; write to another file`,
      );
    if (stats && !stats.isFile())
      throw new BandseqError('BAD_USAGE', `${output}: is not a regular file; write to one`);
    if (stats && !force && output === path)
      throw new BandseqError(
        'EXISTS',
        `${path}: already exists; use ${option('force')} to replace it`,
      );
  }
  new StagedFile(path).discard();
}

/** An older file's index would silently give wrong answers for a new one. */
function removeIndexes(path: string): void {
  for (const stale of indexPaths(path))
    withOutputErrors(stale, () => rmSync(stale, { force: true }));
}

/** Puts the alignments that were written at `from`, and their index, at `path` on the same disk. */
export function moveAlignments(from: string, path: string): void {
  removeIndexes(path);
  const targets = [path, ...indexPaths(path)];
  for (const [i, source] of [from, ...indexPaths(from)].entries())
    if (i === 0 || existsSync(source))
      withOutputErrors(targets[i], () => renameSync(source, targets[i]));
}

/** A sorted SAM file, or a sorted BAM file and its index. Nothing shows until `publish`. */
export class AlignmentFile {
  readonly settings: AlignmentSettings;
  private readonly index?: BamIndex;
  /** The alignments, then their index. */
  private readonly files: StagedFile[];

  constructor(
    private readonly path: string,
    { contigs }: Genome,
    groups: ReadGroup[],
  ) {
    const tooLong = contigs.find(({ length }) => length > MAX_POSITION);
    if (tooLong)
      throw new BandseqError(
        'BAD_USAGE',
        `${path}: contig ${showText(tooLong.name)} is too long for SAM and BAM; split it, or leave out ${option('bam')}`,
      );
    const format = formatOf(path);
    this.settings = { format, groupIds: groups.map((group) => safeReadGroup(group).ID ?? '') };
    if (format === 'bam') this.index = new BamIndex(contigs.length, indexDepth(contigs));
    const header = samHeader(contigs, groups);
    this.files = [new StagedFile(path)];
    const pieces = this.index ? bgzfMembers(bamHeader(header, contigs)) : [Buffer.from(header)];
    for (const piece of pieces) this.files[0].write(piece);
  }

  /** Chunks must come in the order of the genome. Their bytes are freed. */
  write({ bytes, memberSizes, runs }: AlignmentChunk): void {
    this.index?.add(runs, memberSizes, this.files[0].size);
    this.files[0].write(bytes);
    freeBuffers(transferableBuffers(bytes));
  }

  /** Does all that can fail for want of space. */
  finish(): void {
    const { files, index } = this;
    if (index) {
      files[0].write(endBlock());
      files.push(new StagedFile(this.path + index.suffix));
      files[1].write(index.encode());
    }
    for (const file of files) file.close();
  }

  publish(): void {
    removeIndexes(this.path);
    for (const file of this.files) file.publish();
  }

  /** Removes whatever has not been published. */
  discard(): void {
    for (const file of this.files) file.discard();
  }
}

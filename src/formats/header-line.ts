// What SAM can take from a read's header line: its name, and the tags in its comment.
import { createHash } from 'node:crypto';
import { MAX_NAME_BYTES as MAX_LINE_BYTES } from './reads/read-batch.js';

export const MAX_NAME_BYTES = 254;
const DIGEST_LETTERS = 16;
const [SPACE, COLON] = Buffer.from(' :');
const VALID_TAG =
  /^[A-Za-z][A-Za-z\d]:(A:[!-~]|i:[-+]?\d+|f:[-+]?\d*\.?\d+([eE][-+]?\d+)?|Z:[!-~]+|H:([\dA-F]{2})+)$/;
/**
 * Tags that are written afresh, or that describe an earlier alignment or strand. Those of modified
 * bases go too, since they mean nothing without their array, ML.
 */
const STALE_TAGS = new Set('RG PG NM MD MQ MC AS XS XA SA NH HI CG OQ MM Mm MN'.split(' '));
const NO_TAGS: readonly string[] = [];

/** Where the line's first word ends. */
export function nameEnd(line: Uint8Array): number {
  let end = 0;
  while (end < line.length && line[end] > SPACE) end++;
  return end;
}

/** Percent-encodes what SAM bars. Too long a name ends in a digest, so that it stays distinct. */
function safeReadName(name: Buffer): string {
  const text = name
    .toString('latin1')
    .replace(/[^!-?A-~]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
  if (text.length <= MAX_NAME_BYTES) return text;
  const digest = createHash('sha256').update(name).digest('hex').slice(0, DIGEST_LETTERS);
  return text.slice(0, MAX_NAME_BYTES - DIGEST_LETTERS) + digest;
}

/** A header line's name as SAM has it, or `lane:number` if it has none. Both numbers are given from 0. */
export function readNameOf(line: Buffer, lane: number, readIndex: number): string {
  return safeReadName(line.subarray(0, nameEnd(line))) || `${lane + 1}:${readIndex + 1}`;
}

function isKept(word: string, index: number, words: string[]): boolean {
  const tag = word.slice(0, 2);
  return (
    !STALE_TAGS.has(tag) &&
    (word[3] !== 'i' || Math.abs(Number(word.slice(5))) < 2 ** 31) &&
    words.findIndex((other) => other.startsWith(tag)) === index
  );
}

/** The words after `from` that are SAM tags, such as `BX:Z:ACGT-1`. */
export function commentTags(line: Buffer, from: number): readonly string[] {
  for (let at = from; at + 5 < line.length; at++) {
    if (line[at] > SPACE || line[at + 3] !== COLON || line[at + 5] !== COLON) continue;
    const words = line.toString('latin1', at + 1).split(/[ \t]+/);
    // The readers cut a line at this length, perhaps within a value.
    if (line.length >= MAX_LINE_BYTES) words.pop();
    return words.filter((word) => VALID_TAG.test(word)).filter(isKept);
  }
  return NO_TAGS;
}

import { isUtf8 } from 'node:buffer';
import { type Chunks, inputError, peek, readBytes, startsWith } from './input.js';

export const LINE_FEED = 10;
export const CARRIAGE_RETURN = 13;

export const CONTROL_CHARACTER = /\p{Cc}/u;

const HEAD_BYTES = 4096;

function utf16Order(head: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  const zeroAt = (...offsets: number[]): boolean =>
    head.length >= 4 && [0, 1, 2, 3].every((i) => (head[i] === 0) === offsets.includes(i));
  if (startsWith(head, [0xff, 0xfe]) || zeroAt(1, 3)) return 'utf-16le';
  if (startsWith(head, [0xfe, 0xff]) || zeroAt(0, 2)) return 'utf-16be';
  return undefined;
}

async function* toUtf8(source: Chunks): Chunks {
  const [head, chunks] = await peek(source, 4);
  const order = utf16Order(head);
  const decoder = order && new TextDecoder(order);
  let skip = startsWith(head, [0xef, 0xbb, 0xbf]) ? 3 : 0;
  for await (const chunk of chunks) {
    yield decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk.subarray(skip);
    skip = 0;
  }
}

/**
 * Bytes as UTF-8 text without a byte-order mark. Lines end in LF or CRLF: in a file whose first
 * line ends in a bare CR, each CR becomes LF.
 */
export async function* decodeText(bytes: Chunks): Chunks {
  const [head, chunks] = await peek(toUtf8(bytes), HEAD_BYTES);
  const bareReturns = /^[^\n]*?\r[^\r\n]/.test(head.toString('latin1', 0, HEAD_BYTES));
  for await (const chunk of chunks) {
    if (bareReturns) {
      for (let at = 0; at < chunk.length; at++)
        if (chunk[at] === CARRIAGE_RETURN) chunk[at] = LINE_FEED;
    }
    yield chunk;
  }
}

export function readText(path: string, onBytes?: (bytes: number) => void): Chunks {
  return decodeText(readBytes(path, onBytes));
}

/** A character as a message shows it. */
export function showCharacter(byte: number): string {
  return byte >= 32 && byte < 127
    ? `"${String.fromCharCode(byte)}"`
    : `the byte 0x${byte.toString(16).padStart(2, '0')}`;
}

/** Refuses a file in which there is nothing. */
export function emptyFile(path: string, wanted: string): Error {
  return inputError(path, `is empty; expected ${wanted}`);
}

/** A user's text as a message shows it: quoted, on one line, and cut short. */
export function showText(text: string): string {
  // JSON leaves the controls from 127 up as they are, and some terminals obey them.
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text).replace(
    /\p{Cc}/gu,
    (control) => `\\u00${control.charCodeAt(0).toString(16)}`,
  );
}

/** UTF-8, or else Windows-1252, with accents composed: a name is the same in every file that has it. */
export function decodeName(bytes: Buffer, start = 0, end = bytes.length): string {
  const text = bytes.toString('utf8', start, end);
  if (text.length === end - start && !text.includes('\ufffd')) return text;
  const own = bytes.subarray(start, end);
  // Unless it is streaming, Node 20 decodes this code page as Latin-1.
  return isUtf8(own)
    ? text.normalize()
    : new TextDecoder('windows-1252').decode(own, { stream: true });
}

export function describeControl(name: string): string {
  return `the name ${showText(name)} has a tab, line break or control character; remove it`;
}

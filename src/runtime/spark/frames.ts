// A message is a list of byte strings: their number, and then each after its length. Numbers are
// 32 bits, little-endian. tools/spark/bandseq_frames.py is the other end.
import { readSync, writeFileSync } from 'node:fs';

const NUMBER_BYTES = 4;

/**
 * The bytes get a buffer of their own, so that a task may transfer it. Returns nothing at the end
 * of the stream.
 */
function readBytes(descriptor: number, length: number): Buffer | undefined {
  const bytes = Buffer.allocUnsafeSlow(length);
  for (let at = 0; at < length;) {
    const read = readSync(descriptor, bytes, at, length - at, null);
    if (read === 0) return undefined;
    at += read;
  }
  return bytes;
}

/** Returns nothing if the stream ends before a whole message. */
export function readMessage(descriptor: number): Buffer[] | undefined {
  const count = readBytes(descriptor, NUMBER_BYTES)?.readUInt32LE();
  if (count === undefined) return undefined;
  const frames: Buffer[] = [];
  while (frames.length < count) {
    const length = readBytes(descriptor, NUMBER_BYTES);
    const frame = length && readBytes(descriptor, length.readUInt32LE());
    if (!frame) return undefined;
    frames.push(frame);
  }
  return frames;
}

export function writeMessage(descriptor: number, frames: NodeJS.ArrayBufferView[]): void {
  const number = Buffer.alloc(NUMBER_BYTES);
  const writeNumber = (value: number): void => {
    number.writeUInt32LE(value);
    writeFileSync(descriptor, number);
  };
  writeNumber(frames.length);
  for (const frame of frames) {
    writeNumber(frame.byteLength);
    writeFileSync(descriptor, frame);
  }
}

// A set-up, input or output as bytes: the SHA-1 of its MessagePack, and then that MessagePack.
import { createHash } from 'node:crypto';
import { Packr } from 'msgpackr';

const DIGEST_BYTES = 20;
const packr = new Packr({ useRecords: false, moreTypes: true });

/** The packer reuses its buffer, so the bytes are valid only until the next call. */
function pack(value: unknown): Buffer {
  return packr.pack(value);
}

function sha1(bytes: Uint8Array): Buffer {
  return createHash('sha1').update(bytes).digest();
}

/** A name that stands for a value's content. */
export function digestOf(value: unknown): string {
  return sha1(pack(value)).toString('hex');
}

export function encodeStageFile(value: unknown): Buffer {
  const body = pack(value);
  return Buffer.concat([sha1(body), body]);
}

/** Returns nothing for bytes that are damaged or cut short. */
export function decodeStageFile<Value>(bytes: Buffer): Value | undefined {
  const body = bytes.subarray(DIGEST_BYTES);
  return sha1(body).equals(bytes.subarray(0, DIGEST_BYTES))
    ? (packr.unpack(body) as Value)
    : undefined;
}

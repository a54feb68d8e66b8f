// Objects on S3. The SDK is an optional dependency, loaded with the first URL.
import type { IncomingMessage } from 'node:http';
import { posix } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type * as Sdk from '@aws-sdk/client-s3';
import { BandseqError } from '../error.js';
import { showNumber } from '../system/numbers.js';

const SDK = '@aws-sdk/client-s3';
const CONNECT_TIMEOUT_MS = 10_000;
const IDLE_TIMEOUT_MS = 60_000;
/** A download fails after this many requests in a row bring no data. The SDK retries each too. */
const MAX_TRIES = 4;
const RETRY_DELAY_MS = 100;

const CHANGED = 'was replaced while it was being read; run again';
const STATUS_CAUSES: Record<number, string> = {
  301: 'the bucket is in another region; set AWS_REGION',
  400: 'the request was refused; check AWS_REGION, and that the credentials have not expired',
  403: 'access denied; check the URL, and that your AWS credentials may read it',
  404: 'no such object or bucket; check the URL',
  412: CHANGED,
};

interface Failure extends NodeJS.ErrnoException {
  $metadata?: { httpStatusCode?: number };
}

export interface ObjectVersion {
  size: number;
  etag?: string;
  modified?: number;
}

let connection: Promise<{ sdk: typeof Sdk; client: Sdk.S3Client }> | undefined;

export function isS3(path: string): boolean {
  return /^s3:\/\//i.test(path);
}

/** The URL of a relative path in a folder on S3. */
export function joinS3(folder: string, path: string): string {
  return `s3://${posix.join(folder.slice('s3://'.length), path)}`;
}

function s3Error(url: string, problem: string, cause?: unknown): BandseqError {
  return new BandseqError('BAD_INPUT', `${url}: ${problem}`, { cause });
}

/** Words a failed request for the user. Our own errors pass through. */
export function requestError(url: string, cause: unknown): BandseqError {
  if (cause instanceof BandseqError) return cause;
  const { name, code, message, $metadata } = cause as Failure;
  const status = $metadata?.httpStatusCode;
  const detail = message.split('\n')[0] || code;
  let problem = `cannot be read from S3 (${status ? `HTTP ${status}, ${name}` : detail})`;
  if (code === 'ERR_MODULE_NOT_FOUND')
    problem = `reading from S3 needs the AWS SDK; run "npm install ${SDK}", with -g if bandseq is global`;
  else if (name === 'CredentialsProviderError')
    problem = `no AWS credentials; set AWS_PROFILE, or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY (${detail})`;
  else if (message === 'Region is missing') problem = 'no AWS region; set AWS_REGION';
  else if (name === 'InvalidObjectState') problem = 'is archived; restore it first';
  else if (status) problem = STATUS_CAUSES[status] ?? problem;
  return s3Error(url, problem, cause);
}

async function connect(): NonNullable<typeof connection> {
  const { env } = process;
  // On Node 20 the SDK prints eight lines about its own future releases.
  env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  const sdk = await import('@aws-sdk/client-s3');
  const client = new sdk.S3Client({
    // Other stores seldom have a host name for each bucket.
    forcePathStyle: Boolean(env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL),
    followRegionRedirects: true,
    // This leaves the body unwrapped, so that its connection can be watched.
    responseChecksumValidation: 'WHEN_REQUIRED',
    requestHandler: { connectionTimeout: CONNECT_TIMEOUT_MS, socketTimeout: IDLE_TIMEOUT_MS },
  });
  return { sdk, client };
}

/** The key is taken as typed, as the AWS command line takes it. */
function locate(url: string): { Bucket: string; Key: string } {
  const [, Bucket, Key] = /^s3:\/\/([^/]+)\/(.*[^/])$/is.exec(url) ?? [];
  if (Key === undefined) throw s3Error(url, 'does not name an object; expected s3://bucket/key');
  return { Bucket, Key };
}

export async function headObject(url: string): Promise<ObjectVersion> {
  try {
    const object = locate(url);
    const { sdk, client } = await (connection ??= connect());
    const head = await client.send(new sdk.HeadObjectCommand(object));
    if (head.ContentLength === undefined) throw s3Error(url, 'the server does not give its size');
    return { size: head.ContentLength, etag: head.ETag, modified: head.LastModified?.getTime() };
  } catch (error) {
    throw requestError(url, error);
  }
}

async function bodyFrom(
  url: string,
  { size, etag }: ObjectVersion,
  from: number,
): Promise<AsyncIterable<Buffer>> {
  if (from > 0 && etag === undefined)
    throw s3Error(url, 'the connection dropped, and the server gives no ETag to resume by');
  const { sdk, client } = await (connection ??= connect());
  const Range = from > 0 ? `bytes=${from}-` : undefined;
  const reply = await client.send(
    new sdk.GetObjectCommand({ ...locate(url), IfMatch: etag, Range }),
  );
  const body = reply.Body as IncomingMessage;
  // A server may ignore either header.
  const isSame = (reply.ETag ?? etag) === etag;
  if (!isSame || (Range && reply.ContentRange !== `bytes ${from}-${size - 1}/${size}`)) {
    body.destroy();
    throw s3Error(url, isSame ? 'the connection dropped, and the server cannot resume' : CHANGED);
  }
  return body.setTimeout(IDLE_TIMEOUT_MS, () => body.destroy(new Error('the server fell silent')));
}

/** All the bytes of one version of an object. A dropped connection is taken up where it stopped. */
export async function* objectChunks(url: string): AsyncGenerator<Buffer, void> {
  const version = await headObject(url);
  for (let done = 0, tries = 0; done < version.size;) {
    let cause = new Error('the reply ended early');
    try {
      for await (const chunk of await bodyFrom(url, version, done)) {
        done += chunk.length;
        tries = 0;
        if (done > version.size) throw s3Error(url, CHANGED);
        yield chunk;
      }
    } catch (error) {
      const status = (error as Failure).$metadata?.httpStatusCode ?? 500;
      if (error instanceof BandseqError || status < 500) throw requestError(url, error);
      cause = error as Error;
    }
    if (done === version.size) return;
    if (++tries === MAX_TRIES) {
      const [got, all] = [done, version.size].map(showNumber);
      const problem = `the download stopped at byte ${got} of ${all} (${cause.message || cause.name})`;
      throw s3Error(url, `${problem}; check the network and run again`, cause);
    }
    await sleep(RETRY_DELAY_MS * 4 ** (tries - 1));
  }
}

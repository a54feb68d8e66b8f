// A mock of S3 on loopback, with one bucket, `runs`.
import { spawn } from 'node:child_process';
import { CreateBucketCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { s3Environment } from '../support/s3.js';

function portOf(moto) {
  return new Promise((resolve, reject) => {
    let log = '';
    moto.on('error', reject).on('exit', () => reject(new Error(log)));
    moto.stderr.on('data', (text) => {
      const port = /Running on http:\/\/127\.0\.0\.1:(\d+)/.exec((log += text))?.[1];
      if (port) resolve(Number(port));
    });
  });
}

export async function startMoto() {
  const moto = spawn('moto_server', ['-H', '127.0.0.1', '-p', '0'], {
    env: s3Environment(0),
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const port = await portOf(moto);
  const env = s3Environment(port);
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  const client = new S3Client({
    endpoint: env.AWS_ENDPOINT_URL,
    region: env.AWS_REGION,
    credentials: { accessKeyId: env.AWS_ACCESS_KEY_ID, secretAccessKey: env.AWS_SECRET_ACCESS_KEY },
    forcePathStyle: true,
  });
  await client.send(new CreateBucketCommand({ Bucket: 'runs' }));
  return {
    port,
    put: (Key, Body) => client.send(new PutObjectCommand({ Bucket: 'runs', Key, Body })),
    stop() {
      client.destroy();
      moto.kill();
    },
  };
}

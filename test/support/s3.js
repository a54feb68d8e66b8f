import { execFile } from 'node:child_process';
import { devNull } from 'node:os';
import { MAIN } from './cli.js';

/** An environment in which the AWS SDK knows of one loopback port, and of nothing else. */
export function s3Environment(port) {
  const others = Object.entries(process.env).filter(([name]) => !name.startsWith('AWS_'));
  return {
    ...Object.fromEntries(others),
    AWS_ENDPOINT_URL: `http://127.0.0.1:${port}`,
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_ACCESS_KEY_ID: 'dummy',
    AWS_SECRET_ACCESS_KEY: 'dummy',
    AWS_REGION: 'us-east-1',
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
  };
}

/** Runs Node in that environment, leaving this process free to serve. */
export function nodeOnS3(port, args) {
  return new Promise((resolve) =>
    execFile(process.execPath, args, { env: s3Environment(port) }, (error, stdout, stderr) =>
      resolve({ status: error ? error.code : 0, stdout, stderr }),
    ),
  );
}

export function bandseqOnS3(port, args) {
  return nodeOnS3(port, [MAIN, ...args]);
}

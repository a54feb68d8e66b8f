import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { requestError } from '../../dist/formats/s3.js';
import { MAIN } from '../support/cli.js';
import { useFolder } from '../support/folder.js';
import { nodeOnS3 } from '../support/s3.js';
import { randomBases, seededRandom } from '../support/simulate.js';

const INPUT = new URL('../../dist/formats/input.js', import.meta.url).href;
const CAT = `
  import { readBytes } from ${JSON.stringify(INPUT)};
  try {
    for await (const chunk of readBytes(process.argv[1])) process.stdout.write(chunk);
  } catch (error) {
    process.stderr.write(error.code + ' ' + error.message);
    process.exitCode = 1;
  }`;

describe('S3 objects, from a faulty server', function () {
  this.timeout(60_000);
  const folder = useFolder();
  const content = randomBases(seededRandom(1), 100_000);
  const size = content.length;
  let server, port, gets;

  /** Sends the object from byte `from`, and drops the connection after `most` bytes. */
  function send(response, from, most = Infinity, etag = '"1"') {
    const range = from > 0 ? { 'content-range': `bytes ${from}-${size - 1}/${size}` } : {};
    response.writeHead(from > 0 ? 206 : 200, { etag, 'content-length': size - from, ...range });
    if (from + most >= size) response.end(content.slice(from));
    else response.write(content.slice(from, from + most), () => response.socket.end());
  }
  const dropThen = (later) => (response, from) =>
    from === 0 ? send(response, 0, 30_000) : later(response, from);
  const KEYS = {
    'a%20b%2B%2541.txt': (response) => send(response, 0),
    flaky: (response, from) => send(response, from, 15_000),
    short: dropThen((response, from) => send(response, from, 0)),
    unsized: (response, from) =>
      from > 0 ? send(response, from) : response.writeHead(200).end(content.slice(0, 500)),
    replaced: dropThen((response) => response.writeHead(412).end()),
    swapped: dropThen((response, from) => send(response, from, size, '"2"')),
    rangeless: dropThen((response) => send(response, 0)),
  };

  before(async () => {
    server = createServer(({ url, method, headers }, response) => {
      const key = /^\/bucket\/([^?]*)/.exec(url)?.[1];
      if (!KEYS[key]) return response.writeHead(key === 'private' ? 403 : 404).end();
      if (method === 'HEAD')
        return response.writeHead(200, { etag: '"1"', 'content-length': size }).end();
      gets.push(headers);
      KEYS[key](response, Number(/\d+/.exec(headers.range ?? '0')[0]));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    ({ port } = server.address());
  });
  beforeEach(() => (gets = []));
  after(() => server.close());

  const cat = (key) => nodeOnS3(port, ['--input-type=module', '-e', CAT, `s3://bucket/${key}`]);

  for (const [what, key] of Object.entries({
    'takes a key as typed': 'a b+%41.txt',
    'resumes after every drop, pinned to the ETag': 'flaky',
    'fetches the rest of a reply that ends early with no error': 'unsized',
  })) {
    it(what, async () => {
      const { status, stdout, stderr } = await cat(key);
      assert.deepEqual([status, stderr, stdout === content], [0, '', true]);
      assert.deepEqual([...new Set(gets.map((headers) => headers['if-match']))], ['"1"']);
    });
  }

  for (const [key, cause] of Object.entries({
    short: 'the download stopped at byte [\\d,]+ of 100,000',
    replaced: 'was replaced while it was being read',
    swapped: 'was replaced while it was being read',
    rangeless: 'the connection dropped, and the server cannot resume',
    private: 'access denied',
    missing: 'no such object or bucket',
    'folder/': 'does not name an object',
  })) {
    it(`fails on a key that is ${key}`, async () => {
      const { status, stdout, stderr } = await cat(key);
      assert.match(stderr, new RegExp(`^BAD_INPUT s3://bucket/${key}: ${cause}[^\n]*$`));
      assert.deepEqual([status, content.startsWith(stdout)], [1, true]);
    });
  }

  it('says what to install when the SDK is absent', async () => {
    folder.write(
      `export const resolve = (name, context, next) => next(name.replace('@aws-sdk/', '@absent/'), context);`,
      'hooks.mjs',
    );
    const hide = folder.write(
      `import { register } from 'node:module'; register('./hooks.mjs', import.meta.url);`,
      'hide.mjs',
    );
    const index = ['index', 's3://bucket/flaky', '-o', folder.fresh()];
    const { status, stderr } = await nodeOnS3(port, ['--import', hide, MAIN, ...index]);
    assert.match(stderr, /^bandseq: s3:\/\/bucket\/flaky: .*npm install @aws-sdk\/client-s3.*\n$/);
    assert.equal(status, 1);
  });

  it('words the lack of credentials or of a region in one line', () => {
    const lack = Object.assign(new Error('Could not load\nmore'), {
      name: 'CredentialsProviderError',
    });
    assert.match(requestError('s3://b/k', lack).message, /^s3:\/\/b\/k: no AWS credentials; .*$/);
    assert.match(requestError('s3://b/k', new Error('Region is missing')).message, /AWS_REGION/);
  });
});

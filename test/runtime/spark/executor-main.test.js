import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { readMessage, writeMessage } from '../../../dist/runtime/spark/frames.js';
import { decodeStageFile, encodeStageFile } from '../../../dist/runtime/stage-file.js';
import { version } from '../../../dist/version.js';
import { useFolder } from '../../support/folder.js';
import { stage } from '../scripted-stage.js';

const ENTRY = new URL('../../../dist/runtime/spark/executor-main.js', import.meta.url);

const json = (value) => Buffer.from(JSON.stringify(value));
const start = (setup, changes) => [
  json({ start: { name: stage.name, module: stage.module, version, seconds: 60, ...changes } }),
  encodeStageFile({ setup }),
];
const inputs = (...values) => [json({}), ...values.map(encodeStageFile)];

describe("a Spark executor's Node process", () => {
  const folder = useFolder();

  /** Each reply's failure or output. */
  async function ask(...messages) {
    const requests = folder.fresh();
    const writing = openSync(requests, 'w');
    for (const message of messages) writeMessage(writing, message);
    closeSync(writing);
    const stdio = ['ignore', 'inherit', 'inherit', 'pipe'];
    const link = spawn(process.execPath, [fileURLToPath(ENTRY), '3'], { stdio }).stdio[3];
    link.end(readFileSync(requests));
    const reading = openSync(folder.write(await buffer(link)), 'r');
    const replies = [];
    for (let reply; (reply = readMessage(reading));)
      replies.push(JSON.parse(reply[0]).failure ?? (reply[1] && decodeStageFile(reply[1]).output));
    closeSync(reading);
    return replies;
  }

  it('answers each input in order, up to a refusal, and then takes more', async () => {
    const refused = inputs({ value: 1 }, { value: 2, fate: 'refuse' }, { value: 3 });
    assert.deepEqual(await ask(start(7), refused, inputs({ value: 4 })), [
      undefined,
      7,
      { code: 'BAD_INPUT', message: 'refused 2', template: 'refused 2' },
      28,
    ]);
  });

  it('refuses a job of another version', async () => {
    const [failure] = await ask(start(7, { version: '0.0.0' }));
    assert.match(failure.message, /the job has 0\.0\.0; use one version/);
  });

  it('notices a damaged input', async () => {
    const damaged = inputs({ value: 1 });
    damaged[1][25] ^= 1;
    assert.match((await ask(start(7), damaged))[1].message, /damaged/);
  });
});

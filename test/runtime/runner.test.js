import assert from 'node:assert/strict';
import { withRunner } from '../../dist/runtime/start-runner.js';
import { stage } from './scripted-stage.js';

const values = [...Array(30).keys()];
const failingAt = (at, fate) => values.map((value) => ({ value, fate: value === at && fate }));

async function collect(outputs, into = []) {
  for await (const output of outputs) into.push(output);
  return into;
}

function run(threads, setup, inputs, into) {
  return withRunner({ threads }, (runner) => collect(runner.run(stage, { setup, inputs }), into));
}

describe('StageRunner', () => {
  for (const threads of [1, 3]) {
    describe(`with threads: ${threads}`, () => {
      it('keeps the order of the inputs, stage after stage', async () => {
        const inputs = values.map((value) => ({ value, delay: value % 7 === 0 ? 8 : 0 }));
        await withRunner({ threads }, async (runner) => {
          for (const factor of [2, 5]) {
            const expected = values.map((value) => factor * value);
            assert.deepEqual(await collect(runner.run(stage, { setup: factor, inputs })), expected);
          }
          assert.deepEqual(await collect(runner.run(stage, { setup: 1, inputs: [] })), []);
        });
      });

      it("passes on a task's refusal, after the outputs before it", async () => {
        const outputs = [];
        await assert.rejects(run(threads, 1, failingAt(4, 'refuse'), outputs), {
          name: 'BandseqError',
          code: 'BAD_INPUT',
          message: 'refused 4',
        });
        assert.deepEqual(outputs, [0, 1, 2, 3]);
      });

      for (const fate of ['spin', 'wait']) {
        it(`fails with the cause when a task would ${fate} for ever`, () =>
          assert.rejects(
            withRunner({ threads, taskTimeout: 0.3 }, (runner) =>
              collect(runner.run(stage, { setup: 1, inputs: failingAt(4, fate) })),
            ),
            {
              code: 'FAILED',
              message:
                /^the scripted stage failed: .* 0.3 seconds .* stuck; `taskTimeout` allows more$/,
              commandLineMessage: /stuck; --task-timeout allows more$/,
            },
          ));
      }

      it('reads only a little ahead, and closes its input when stopped', async () => {
        let [taken, closed] = [0, false];
        function* endless() {
          try {
            for (;;) yield { value: taken++ };
          } finally {
            closed = true;
          }
        }
        await withRunner({ threads }, async (runner) => {
          for await (const output of runner.run(stage, { setup: 1, inputs: endless() }))
            if (output === 5) break;
        });
        assert.ok(closed && taken < 50, `took ${taken}`);
      });
    });
  }

  it('names the stage when a task throws', () =>
    assert.rejects(run(2, 1, failingAt(9, 'throw')), {
      code: 'FAILED',
      message: 'the scripted stage failed: a bug',
    }));

  it('fails when a stage cannot start', () =>
    assert.rejects(run(2, undefined, [{ value: 1 }]), { code: 'FAILED', message: /no factor/ }));

  it('fails, and does not hang, when a worker dies', () =>
    assert.rejects(run(2, 1, failingAt(9, 'exit')), { code: 'FAILED', message: /exit code 3/ }));
});

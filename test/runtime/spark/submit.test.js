import assert from 'node:assert/strict';
import { loggedCause, submitArguments } from '../../../dist/runtime/spark/submit.js';

describe('the spark-submit command', () => {
  it('takes options and properties, each value as one word', () => {
    const options = [
      'executor-cores=4',
      '--queue=a b; c',
      'spark.a=x=$y',
      'conf=spark.b=',
      'verbose',
    ];
    const words = submitArguments('yarn', options);
    assert.deepEqual(words.slice(0, 4), ['--master', 'yarn', '--deploy-mode', 'client']);
    assert.deepEqual(words.slice(6, -1), [
      ...['--executor-cores', '4', '--queue', 'a b; c'],
      ...['--conf', 'spark.a=x=$y', '--conf', 'spark.b=', '--verbose'],
    ]);
  });

  it('refuses what spark-submit would misread', () => {
    for (const option of ['', '=4', 'executor-cores', 'deploy-mode=cluster', 'spark.master=yarn'])
      assert.throws(() => submitArguments('yarn', [option]), { code: 'BAD_USAGE' }, option);
    assert.throws(() => submitArguments('--quiet'), { code: 'BAD_USAGE' });
  });

  it('finds the first error in a log', () => {
    const log = [
      '26/01/02 03:04:05 WARN NativeCodeLoader: noise',
      '26/01/02 03:04:06 ERROR Backend: no master',
      '26/01/02 03:04:07 ERROR Other: a consequence',
    ];
    assert.equal(loggedCause(log.join('\n')), 'no master');
    assert.match(loggedCause(`${log[2]}\nAll masters are unresponsive!`), /master does not answer/);
    assert.equal(loggedCause(log[0]), undefined);
  });
});

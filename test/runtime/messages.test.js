import assert from 'node:assert/strict';
import { BandseqError, option } from '../../dist/error.js';
import { fromFailure, toFailure } from '../../dist/runtime/messages.js';

describe('an error that crosses threads or processes', () => {
  const failure = toFailure(new BandseqError('BAD_USAGE', `raise ${option('minDepth')}`));

  it('keeps both names of an option', () => {
    const error = fromFailure('call', JSON.parse(JSON.stringify(failure)));
    assert.deepEqual(
      [error.code, error.message, error.commandLineMessage],
      ['BAD_USAGE', 'raise `minDepth`', 'raise --min-depth'],
    );
  });

  it('has a message that Spark can log as it is', () => {
    assert.equal(failure.message, 'raise --min-depth');
  });

  it('needs no template, which the Python side of Spark does not give', () => {
    assert.equal(fromFailure('map', { code: 'FAILED', message: 'no Node' }).message, 'no Node');
  });
});

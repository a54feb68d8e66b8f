import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { BandseqError, fileError, option } from '../dist/error.js';
import { refuse } from './support/cli.js';

describe('an error that names an option', () => {
  const error = new BandseqError('BAD_USAGE', `${option('minDepth')} or ${option('output', '-o')}`);

  it('has the option for a program, and the flag for the command line', () => {
    assert.equal(error.message, '`minDepth` or `output`');
    assert.equal(error.commandLineMessage, '--min-depth or -o');
  });

  it('keeps both when another error quotes it', () => {
    const outer = new BandseqError('FAILED', `task 1: ${error.template}`);
    assert.equal(outer.message, 'task 1: `minDepth` or `output`');
    assert.equal(outer.commandLineMessage, 'task 1: --min-depth or -o');
  });

  it('shows no marks when it is printed or serialised', () => {
    for (const text of [inspect(error), JSON.stringify(error), error.stack])
      assert.doesNotMatch(text, /[\uf8f0-\uf8f2]/);
  });

  it('leaves a file name as it is', () => {
    for (const path of ['--min-depth', '$1`a`', 'a\uf8f0b\uf8f1c\uf8f2.fq', '\uf8f0']) {
      const quoted = `${fileError(path, new Error('bad')).template}; see ${option('db')}`;
      const { message, commandLineMessage } = new BandseqError('BAD_INPUT', quoted);
      assert.equal(message, `${path}: bad; see \`db\``);
      assert.equal(commandLineMessage, `${path}: bad; see --db`);
    }
  });

  it('is printed with its flag by the command', () => {
    refuse(['network', 'x.tsv', '--genes-in', 'both'], 2, /^bandseq: --genes-in must be one of/);
  });
});

import { BandseqError } from '../../error.js';
import type { Verification } from '../sqlite/types.js';
import { openFuzzyStore } from './fuzzy-store.js';
import { withIndex } from './index-reader.js';
import { readManifest } from './manifest.js';

/** The damage that a read meets. Other failures say nothing about the index, and pass through. */
async function damageIn(folder: string, read: Promise<unknown>): Promise<string[]> {
  try {
    await read;
    return [];
  } catch (error) {
    if (!(error instanceof BandseqError) || error.code !== 'BAD_INDEX') throw error;
    // A problem is a line of a report. Like a warning, it names flags.
    return [error.commandLineMessage.replace(`${folder}: `, '')];
  }
}

function sectionProblems(folder: string): Promise<string[]> {
  return withIndex(folder, async (reader) => {
    const problems: string[] = [];
    for (const name of Object.keys(reader.manifest.sections))
      problems.push(...(await damageIn(folder, reader.scan(name))));
    return [...new Set(problems)];
  });
}

async function readFuzzyPages(folder: string): Promise<void> {
  const { store } = await openFuzzyStore(folder, true, {
    create: (): { shards: number } => {
      throw new Error('a reader creates no index');
    },
    check: () => undefined,
    emptyContent: () => ({ add: () => undefined }),
  });
  await store.close();
}

/** Reads every page, and keeps none. */
export async function verifyIndex(folder: string): Promise<Verification> {
  const kind = readManifest(folder).kind as Verification['kind'];
  const problems = await (kind === 'fuzzy'
    ? damageIn(folder, readFuzzyPages(folder))
    : sectionProblems(folder));
  return { kind, ok: problems.length === 0, problems };
}

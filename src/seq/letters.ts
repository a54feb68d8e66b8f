// The quick ways through a reference's text. No other thread of an index build can start until it is read.
import type { LettersExports } from '../kernel/bindings.js';
import { Kernel } from '../kernel/kernel.js';

/** The most letters in one call, which then stay in the cache. */
export const LETTERS_AT_ONCE = 1 << 16;

export interface JoinedLines {
  /** The bytes of the text that were taken. */
  taken: number;
  letters: Uint8Array;
  /** The line feeds among those bytes, and the letters after the last of them. */
  lines: number;
  lastLine: number;
}

export interface PackedLetters {
  words: Int32Array;
  /** The numbers of the words that are wrong, since they have other letters than A, C, G and T. */
  unsure: Int32Array;
}

/** A result's arrays hold until the next call of the same method. */
class LetterKernel {
  private readonly kernel = new Kernel<LettersExports>(new URL('letters.wasm', import.meta.url));
  // Addresses in the kernel's memory.
  private readonly text = this.kernel.allocate(LETTERS_AT_ONCE);
  private readonly joined = this.kernel.allocate(LETTERS_AT_ONCE);
  private readonly words = this.kernel.allocate(LETTERS_AT_ONCE / 4);
  private readonly unsure = this.kernel.allocate(LETTERS_AT_ONCE / 4);

  /** Joins lines of A, C, G, T and N, up to the first other byte. */
  joinLines(text: Uint8Array): JoinedLines {
    const { kernel } = this;
    const { joinLines, kept, lines, lastLine } = kernel.exports;
    kernel.bytes.set(text, this.text);
    return {
      taken: joinLines(this.text, text.length, this.joined),
      letters: kernel.view(Uint8Array, this.joined, kept.value),
      lines: lines.value,
      lastLine: lastLine.value,
    };
  }

  /** Packs letters that fill whole words. */
  pack(letters: Uint8Array): PackedLetters {
    const { kernel } = this;
    const words = letters.length / 16;
    kernel.bytes.set(letters, this.text);
    const unsure = kernel.exports.packLetters(this.text, words, this.words, this.unsure);
    return {
      words: kernel.view(Int32Array, this.words, words),
      unsure: kernel.view(Int32Array, this.unsure, unsure),
    };
  }
}

let shared: LetterKernel | undefined;

export function letterKernel(): LetterKernel {
  return (shared ??= new LetterKernel());
}

import { MAX_NAME_BYTES } from '../../../formats/header-line';

const SPACE = 32;
const AT = 64;
const TILDE = 126;
const COLON = 58;

/**
 * The length of a header line's first word, if SAM can take that as it is and the comment has
 * nothing like a tag. Otherwise 0, and header-line.ts must look closer.
 */
export function plainNameLength(line: usize, length: i32): i32 {
  let end = 0;
  for (let run = 16; run == 16 && end < length; end += run) {
    const bytes = v128.load(line + end);
    // As signed numbers, the bytes past ASCII are below the space.
    const odd = v128.or(
      v128.or(i8x16.le_s(bytes, i8x16.splat(<i8>SPACE)), i8x16.gt_s(bytes, i8x16.splat(<i8>TILDE))),
      i8x16.eq(bytes, i8x16.splat(<i8>AT)),
    );
    run = ctz(i8x16.bitmask(odd) | (1 << 16));
  }
  end = min(end, length);
  if (end > MAX_NAME_BYTES || (end < length && <i32>load<u8>(line + end) > SPACE)) return 0;
  for (let at = line + end; at + 5 < line + length; at++)
    if (<i32>load<u8>(at) <= SPACE && load<u8>(at, 3) == COLON && load<u8>(at, 5) == COLON)
      return 0;
  return end;
}

// Numbers as users read them, the same in every locale.

export function showNumber(value: number): string {
  // Whole numbers, the usual case, avoid `toLocaleString`, whose first call takes 10 ms.
  return Number.isSafeInteger(value)
    ? String(value).replace(/\B(?=(\d{3})+$)/g, ',')
    : value.toLocaleString('en-US');
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

export function megabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(1)} MB`;
}

/** Such as `1,200 (12.0%)`. */
export function showShare(part: number, whole: number): string {
  return `${showNumber(part)} (${percent(whole === 0 ? 0 : part / whole)})`;
}

import assert from 'node:assert/strict';

/**
 * Asserts that the share of p-values up to each level is that level, give or take three binomial
 * standard deviations and the factors `over` and `under`.
 */
export function assertUniform(label, pValues, { over = 1, under = over } = {}) {
  for (const level of [0.01, 0.05, 0.2]) {
    const expected = level * pValues.length;
    const found = pValues.filter((p) => p <= level).length;
    const chance = 3 * Math.sqrt(expected);
    assert.ok(
      found <= expected * over + chance && found >= expected / under - chance,
      `${label}: ${found} of ${pValues.length} p-values are at most ${level}`,
    );
  }
}

/** Both directions of the rows of `gene_tests` or `guide_tests`. */
export function assertUniformTests(label, rows, slack) {
  for (const column of ['neg_p', 'pos_p'])
    assertUniform(
      `${label} ${column}`,
      rows.map((row) => row[column]),
      slack,
    );
}

// Assertions that print the measured figure, whether or not it meets its target.
import assert from 'node:assert/strict';

function check(label, measured, target, met) {
  const line = `${label}: ${Number(Number(measured).toFixed(4))} (target: ${target})`;
  console.log(`        ${line}`);
  assert.ok(met, line);
}

export function atLeast(label, measured, least) {
  check(label, measured, `at least ${least}`, measured >= least);
}

export function atMost(label, measured, most) {
  check(label, measured, `at most ${most}`, measured <= most);
}

export function under(label, measured, limit) {
  check(label, measured, `under ${limit}`, measured < limit);
}

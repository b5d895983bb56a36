import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { dropUnsetFields } from '../../../../host-sim/toolchain/bundle/unset-fields.js';

/** Checks that the program still does the same, and gives what is left of it. */
function pruned(code) {
  const program = `const log = []; const other = { theirs: 1 }; ${code}; JSON.stringify(log)`;
  const shorter = dropUnsetFields(program, (name) => !['theirs', 'push', 'stringify'].includes(name), []);
  expect(runInNewContext(shorter)).toBe(runInNewContext(program));
  return shorter;
}

test.each([
  'const a = {}; a.hook = null; if (a.hook) log.push("dead"); else log.push(1)',
  'const a = { flag: false }; log.push(a.flag && "dead", a.flag ? "dead" : 2, !a.flag || "dead")',
  'const settings = {}, a = {}; a.part = settings.part; a.made = a.part ? "dead" : null; log.push(a.made && "dead")',
  'const a = {}; if (log.length) if (a.absent) log.push("dead"); log.push(a.absent === undefined)',
])('takes the dead code out of %s', (code) => {
  expect(pruned(code)).not.toContain('dead');
});

test.each([
  'const a = { hook: null }; a.hook = 1; log.push(a.hook && "live")',
  'const a = { count: false }; a.count++; log.push(a.count && "live")',
  'const a = { count: null }; a.count += 1; log.push(a.count && "live")',
  'const a = { mixed: null }, b = { mixed: false }; log.push(a.mixed, b.mixed, a.mixed || "live")',
  'class A { method() {} } log.push(new A().method && "live")',
  'log.push(other.theirs && "live")',
  'const next = () => (log.push("live"), {}); log.push(next().absent)',
])('leaves %s as it is', (code) => {
  expect(pruned(code)).toContain(code);
});

import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { flatten, mergeFunctions } from '../../../../host-sim/toolchain/bundle/flatten.js';
import { Inliner } from '../../../../host-sim/toolchain/bundle/inliner.js';
import { stackOf } from '../../../../host-sim/toolchain/bundle/stack.js';
import { parse } from '../../../../host-sim/toolchain/bundle/syntax.js';
import { codeBlocks } from '../../../../host-sim/toolchain/image/memory.js';
import { runPrinting } from '../../../support/espruino.js';
import { lacksInterpreter } from '../../../support/outside.js';

/** Each defines `main(n)`. What it logs, and in which order, is what inlining must not change. */
const CASES = {
  'early returns':
    'function f(a){if(a<1)return log(1);if(a<2){log(2);return}log(3);return a}function main(n){log(f(n))}',
  'the order of arguments': 'function f(a,b){log(b);return a-b}function main(n){return log(f(log(n),log(n+1)))}',
  'an argument that the callee changes': 'function f(a){a++;log(a)}function main(n){f(n);log(n)}',
  'a variable that the callee changes': 'var x=0;function f(a){x++;return a+x}function main(n){log(x+f(x)+n)}',
  'a missing and an extra argument': 'function f(a,b){log(b===undefined)}function main(n){n?f(n):f(1,2,log(3))}',
  'short circuits': 'function f(a){log(a);return a>1}function main(n){log(n&&f(n)||f(n+1));n>1||f(7)}',
  conditionals: 'function f(a){return log(a)*2}function g(a){log(-a)}function main(n){return n>1?f(n):g(n)}',
  loops: 'function f(a){var b=a*2;if(b>2)return 0;return log(b)}function main(n){for(var i=0;f(i+1)&&i<n;i++)f(i)}',
  'methods and this':
    'function C(v){this.v=v}C.prototype={a(n){return this.b(n)+this.v},b(n){this.v+=n;return log(this.v)}};' +
    'var c=new C(1),d=new C(5);function main(n){log((n>1?c:d).a(n))}',
  'a method of two classes': 'var p={m(){log(1)}},q={m(){log(2)}};function f(o){o.m()}function main(n){f(n>1?p:q)}',
  'a function that ends in a bare return': 'function f(a){log(a)}function main(n){if(n>1)return void f(n);f(0)}',
};

const programOf = (code) =>
  `(function(){var seen=[];function log(v){seen.push(v===undefined?"none":v);return v}${code};` +
  'setTimeout(function(){for(var n=0;n<4;n++)log(main(n));print(JSON.stringify(seen))},0)})()';

function printed(code) {
  let output;
  runInNewContext(code, { setTimeout: (callback) => callback(), print: (text) => (output = JSON.parse(text)) });
  return output;
}

async function flattened(code) {
  const inliner = new Inliner(code);
  flatten(inliner, 0, 0);
  return inliner.finish();
}

async function merged(code) {
  const inliner = new Inliner(code);
  mergeFunctions(inliner, Infinity, codeBlocks);
  return inliner.finish(true);
}

test.each(Object.entries(CASES))('inlining keeps %s', async (_, code) => {
  const program = programOf(code);
  expect(printed(await flattened(program))).toEqual(printed(program));
  expect(printed(await merged(program))).toEqual(printed(program));
});

test('a chain of calls then takes less stack and fewer blocks', async () => {
  const program = programOf('function c(n){log(n)}function b(n){n&&c(n)}function a(n){b(n+1)}function main(n){a(n)}');
  expect(stackOf(await flattened(program), 0)).toBeLessThan(stackOf(program, 0) - 900);
  expect(codeBlocks(parse(await merged(program)))).toBeLessThanOrEqual(codeBlocks(parse(program)) - 18);
});

test.skipIf(lacksInterpreter())(
  'Espruino does the same with the flattened programs as Node with the plain',
  async () => {
    const programs = Object.values(CASES).map(programOf);
    const flat = await Promise.all(programs.map(flattened));
    for (const [index, code] of flat.entries()) expect(await runPrinting(code)).toEqual([printed(programs[index])]);
  },
);

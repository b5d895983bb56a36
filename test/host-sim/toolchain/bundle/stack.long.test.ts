import { beforeAll, describe, expect, test } from 'vitest';
import { loadFirmware } from '../../../../host-sim/models/emulator/firmware-file.js';
import { VirtualBoard } from '../../../../host-sim/models/emulator/virtual-board.js';
import { stackOf } from '../../../../host-sim/toolchain/bundle/stack.js';
import { lacksFirmware } from '../../../support/outside.js';

const HELPERS = 'function f(){g(getTime())}function g(){}var x,o={k:1,m(){f()}},u=new Uint8Array(200);';
const programOf = (statement) => `(function(){${HELPERS}setTimeout(function(){${statement}},20)})()`;

/** Each way of nesting, around a call that is deep enough to be the deepest place. */
const STATEMENTS = [
  ...['f()', 'o.m()', 'new f()', 'f.call(o)', '[1].forEach(f)', 'g(f())', 'Math.abs(f())', 'new g(f())'],
  ...['return f()', 'var a=f()', 'x=f()', 'x=x=f()', '{{f()}}', 'if(1)f()', 'if(1){f()}', 'if(0);else if(1)f()'],
  ...['for(var i=0;i<1;i++)f()', 'for(var i of [1]){f()}', 'x=1;while(x--)f()', 'do{f()}while(0)'],
  ...['try{f()}catch(e){}', 'switch(1){case 1:f()}', '1&&f()', '0||1&&f()', '1+f()', '!f()', 'void f()', '(f())'],
  ...['1?f():0', 'o[f()]', 'x=[f()]', 'x={a:f()}', 'x=`${f()}`'],
];

test('a call through an object is followed to its own method, and recursion is counted once', () => {
  const stack = (code) => stackOf(`(function(){${code}})()`, 0);
  const both = 'var deep={m(){a()}},flat={m(){}};function a(){b()}function b(){getTime()}';
  expect(stack(`${both}deep.m()`)).toBeGreaterThan(stack(`${both}flat.m()`) + 600);
  expect(stack('function r(n){n&&r(n-1)}r(9)')).toBeLessThan(3000);
});

describe.skipIf(lacksFirmware()).each(['pico', 'original', 'mdbt42q'])('on the emulated %s', (name) => {
  let board;
  beforeAll(() => {
    board = new VirtualBoard(loadFirmware(name), [1]);
    board.start('0');
  });

  /** The least of some runs, since an interrupt may come at any depth. */
  function measured(code) {
    const { chip } = board;
    const top = chip.stackTop;
    const once = () => {
      board.run(code);
      chip.runUntil(chip.now() + 10e6);
      chip.core.lowestSp = top;
      chip.runUntil(chip.now() + 400e6);
      return top - chip.core.lowestSp;
    };
    return Math.min(once(), once());
  }

  /** What the estimate has to spare. */
  const margin = (statement) => stackOf(programOf(statement), 0) - measured(programOf(statement));

  test('every estimate is enough, and no way of nesting is much overcharged', () => {
    const plain = margin('f()');
    const margins = Object.fromEntries(STATEMENTS.map((statement) => [statement, margin(statement)]));
    const isRight = (bytes) => bytes >= 0 && Math.abs(bytes - plain) <= 100;
    expect(Object.entries(margins).filter(([, bytes]) => !isRight(bytes))).toEqual([]);
  });
});

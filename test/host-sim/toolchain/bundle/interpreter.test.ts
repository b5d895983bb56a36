import { describe, expect, it } from 'vitest';
import { findInterpreter, runScript } from '../../../../host-sim/toolchain/bundle/interpreter.js';
import { InputError } from '../../../../host-sim/util/errors.js';
import { lacksInterpreter, scratchFolder } from '../../../support/outside.js';

it("says where Espruino's instructions are when there is no interpreter", () => {
  const folder = scratchFolder();
  expect(() => findInterpreter({ PATH: folder })).toThrow(InputError);
  expect(() => findInterpreter({ PATH: folder })).toThrow(/not on the path.*github.com\/espruino/);
  expect(() => findInterpreter({ ESPRUINO_BIN: folder })).toThrow(`ESPRUINO_BIN is ${folder}, which is not a program`);
});

describe.skipIf(lacksInterpreter())('runScript', () => {
  it('gives what the script printed and nothing else, with its files beside it', async () => {
    const script = `print(require('fs').readFile('a.txt')); setTimeout(() => print('> later'), 5);`;
    expect(await runScript(script, { files: { 'a.txt': 'hello' } })).toMatchObject({
      output: 'hello\n> later\n',
      status: 0,
    });
  });

  it('stops a script that never ends', async () => {
    await expect(runScript('setInterval(() => {}, 50)', { timeout: 300 })).rejects.toThrow('still running after 0.3 s');
  });
});

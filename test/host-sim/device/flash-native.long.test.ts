import { describe, expect, test } from 'vitest';
import { EMULATED_BOARDS } from '../../../host-sim/models/emulator/firmware-file.js';
import { flashImage } from '../../../host-sim/device/flash.js';
import { buildImage } from '../../../host-sim/toolchain/image/image.js';
import { lacksCompiler } from '../../support/compiled.js';
import { flashAndAsk, startEmulator } from '../../support/emulator.js';
import { etherling, lacksFirmware, root } from '../../support/outside.js';
import { emulatedBoard } from '../../support/tcp-board.js';

const FILES = 'require("Storage").list().sort()';

describe.skipIf(lacksFirmware() || lacksCompiler())('flash --native', { timeout: 600_000 }, () => {
  test.each(EMULATED_BOARDS)(
    'puts an image on the %s, which doctor leaves running and flash replaces',
    async (board) => {
      const hardware = ['--board', board, '--link', 'enc28j60'];
      const { port } = await startEmulator(hardware);
      const first = flashAndAsk(port, [
        ...hardware,
        '--native',
        '--ip',
        'dhcp',
        '--app',
        `${root}/examples/apps/readings.js`,
      ]);
      expect(first.status).toMatchObject({
        native: true,
        drops: { exception: 0 },
        ports: [{ mac: first.flash.mac, ip: null }],
      });
      expect(etherling(['doctor', ...hardware, '--port', port]).stdout).toMatch(/good, the ENC28J60/);
      const second = flashAndAsk(port, [...hardware, '--native']);
      expect(second.flash).toMatchObject({ mac: first.flash.mac, replaced: [{ bytes: first.flash.bytes }] });
      expect(etherling(['console', 'ping', '10.0.0.1', '--port', port]).stdout).toMatch(/no answer/);
    },
  );

  test('gives a board the addresses of an interpreted image, which then leaves no machine code behind', async () => {
    const board = await emulatedBoard();
    const flash = async (...more) =>
      JSON.parse((await board.run(['flash', '--board', 'pico', '--link', 'w5500', '--json', ...more])).stdout);
    const { mac, ip } = await flash('--native');
    expect(await board.evaluate(FILES)).toEqual(['.bootcde', 'etherling.bin']);
    expect(await flash()).toMatchObject({ mac, ip });
    expect(await board.evaluate(FILES)).toEqual(['.bootcde']);
  });

  test('does not make boot code of an image that does not answer', async () => {
    const board = await emulatedBoard();
    const image = await buildImage({ board: 'pico', link: ['w5500'], native: true });
    const code = image.code.replace(/atob\("./, 'atob("+').replace(/atob\("(.{9})./, 'atob("$1+');
    const options = { port: board.port, backup: board.folder, timeout: 120, say() {}, progress() {} };
    await expect(flashImage({ ...image, code }, options)).rejects.toThrow(
      /failed its trial: .*machine code is damaged/,
    );
    expect(await board.evaluate(FILES)).not.toContain('.bootcde');
  });
});

import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { restart } from '../../../host-sim/device/board.js';
import { encodeSettings } from '../../../host-sim/device/settings.js';
import { readStatus } from '../../../host-sim/device/status.js';
import { lacksCompiler } from '../../support/compiled.js';
import { startEmulator } from '../../support/emulator.js';
import { lacksFirmware, root, scratchFolder } from '../../support/outside.js';
import { emulatedBoard, runCommand } from '../../support/tcp-board.js';

test.each([
  ['set ip', /write set KEY VALUE/],
  ['set adress 10.0.0.1/8', /unknown setting "adress"/],
  ['set ip 10.0.0.1', /needs the length of its prefix/],
  ['set ip 10.0.0.255/24', /broadcast address/],
  ['set mac 01:00:00:00:00:01', /multicast address/],
  ['set gateway 224.0.0.1', /not a unicast address/],
  ['set hostname a");reset();("', /is not a hostname/],
])('refuses %s before it opens the port', async (command, message) => {
  const { status, stderr } = await runCommand(['console', ...command.split(' ')]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test('the format of version 1 stays as it is', () => {
  const settings = { ip: '192.168.1.50/24', gateway: '10.0.0.1', mac: '02:00:00:00:00:0a', hostname: 'box' };
  expect(encodeSettings(settings)).toBe('[1,[2,0,0,0,0,10],-1062731470,-256,167772161,"box"]');
});

describe.skipIf(lacksFirmware() || lacksCompiler())('on an emulated board', { timeout: 600_000 }, () => {
  const succeeding = (run) => async (command) => {
    const { status, stdout, stderr } = await run(command.split(' '));
    expect(status, stderr).toBe(0);
    return stdout;
  };

  test.each([
    ['original', '--ip 10.1.1.1/8', '10.1.1.1'],
    ['puck', '--ip 10.1.1.1/8 --native', '10.1.1.1'],
    ['original', '--ip dhcp --native', null],
    ['pico', '--ip dhcp', null],
  ])('settings of the %s, with %s, outlast a new flash and can be taken back', async (board, options, own) => {
    const hardware = `--board ${board} --link w5500`;
    const { port } = await startEmulator(hardware.split(' '));
    const cwd = scratchFolder();
    const run = succeeding((words) => runCommand([...words, '--port', port], { cwd }));
    const firstPort = async () => JSON.parse(await run('console status --json')).ports[0];
    await run(`flash ${hardware} ${options}`);
    const { mac } = await firstPort();
    await run('console set mac 02-00-00-00-00-2A');
    expect(await run('console set ip 192.168.7.7/20')).toMatch(/02:00:00:00:00:2a +192\.168\.7\.7\/20/);
    expect(await run(`flash ${hardware} ${options}`)).toMatch(
      /settings apply.*ip 192\.168\.7\.7\/20, mac 02:00:00:00:00:2a/,
    );
    expect(await firstPort()).toMatchObject({ ip: '192.168.7.7', prefix: 20, mac: '02:00:00:00:00:2a' });
    for (const key of ['ip', 'mac']) await run(`console unset ${key}`);
    expect(await firstPort()).toMatchObject({ ip: own, mac });
  });

  test.each(['', ' --native'])('a stored hostname takes the place of the one of an image%s', async (native) => {
    const wire = createSocket('udp4').bind(0, '127.0.0.1');
    onTestFinished(() => wire.close());
    await once(wire, 'listening');
    let heard = '';
    wire.on('message', (frame) => (heard += frame.toString('latin1')));
    const hardware = '--board pico --link enc28j60';
    const { port } = await startEmulator(`${hardware} --udp 0 --peer ${wire.address().port}`.split(' '));
    const cwd = scratchFolder();
    const run = succeeding((words) => runCommand([...words, '--port', port], { cwd }));
    await run(`flash ${hardware} --ip 10.1.1.1/8 --hostname old${native}`);
    await run('console set hostname Kitchen-2');
    await expect.poll(() => heard, { timeout: 60_000 }).toContain('\x09kitchen-2\x05local');
    const { status, stderr } = await runCommand(['console', 'ping', 'nobody.local', '--port', port]);
    expect([status, stderr]).toEqual([1, expect.stringContaining('no address for nobody.local')]);
  });

  test('a write that is cut short after any byte leaves the old settings or the new', async () => {
    const board = await emulatedBoard();
    const run = succeeding(board.run);
    await run('flash --board pico --link w5500 --ip 10.1.1.1/8');
    await run('console set ip 10.2.2.2/8');
    const text = encodeSettings({ ip: '10.3.3.3/16', hostname: 'a' });
    await board.talk(async (session) => {
      const write = (name, length) =>
        session.evaluate(
          `(s=>(s.erase("${name}"),s.write("${name}",${JSON.stringify(text.slice(0, length))},0,${text.length})))(require("Storage"))`,
        );
      const ipAfter = async (name, length) => {
        await restart(session, 'reset');
        await write(name, length);
        await restart(session, 'load');
        return (await readStatus(session)).ports[0].ip;
      };
      expect([await ipAfter('etherling.new', 9), await ipAfter('etherling.new', text.length)]).toEqual([
        '10.2.2.2',
        '10.2.2.2',
      ]);
      for (let length = 1; length < text.length; length++) {
        await write('etherling.cfg', length);
        expect(await session.evaluate('!require("Storage").readJSON("etherling.cfg",true)'), `${length}`).toBe(true);
      }
      expect(await ipAfter('etherling.cfg', 12)).toBe('10.3.3.3');
    });
    // The next change starts from the spare.
    await run('console set gateway 10.3.0.1');
    board.powerCycle();
    expect(JSON.parse(await run('console settings --json')).settings).toEqual({
      ip: '10.3.3.3/16',
      gateway: '10.3.0.1',
      hostname: 'a',
    });
  });

  test('settings of a later version are passed over, and left alone', async () => {
    const board = await emulatedBoard();
    await board.evaluate('require("Storage").write("etherling.cfg","[2,null,5]")');
    expect(await succeeding(board.run)('flash --board pico --link w5500 --ip 10.1.1.1/8')).toMatch(
      /later version[^]*ping 10\.1\.1\.1/,
    );
    const { status, stderr } = await board.run(['console', 'set', 'hostname', 'box']);
    expect([status, stderr]).toEqual([1, expect.stringContaining('later version')]);
  });

  test('the console talks to an image of the release 4f9fa46, and says that it reads no settings', async () => {
    const board = await emulatedBoard();
    await board.talk(async (session) => {
      await session.store(
        '.bootcde',
        readFileSync(join(root, 'test/release/4f9fa46/pico-w5500-image.txt'), 'latin1'),
        () => {},
      );
      await restart(session, 'load');
    });
    const run = succeeding(board.run);
    expect(await run('console status')).toMatch(/host built for pico[^]*10\.1\.1\.1\/8/);
    expect(await run('console set ip 10.2.2.2/8')).toMatch(/this image does not read[^]*10\.1\.1\.1\/8/);
    expect((await board.run(['console', 'ping', '192.0.2.1'])).stdout).toMatch(/not sent/);
  });
});

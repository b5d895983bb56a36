import { once } from 'node:events';
import { createServer } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { etherling, firmwareFolder, lacksFirmware } from '../../support/outside.js';
import { flashAndAsk, startEmulator } from '../../support/emulator.js';

test.each([
  [['--board', 'esp32', '--link', 'w5500'], /no ARM processor/],
  [['--board', 'pico', '--link', 'uart', '--udp', '5555'], /once with each Ethernet module/],
  [['--board', 'pico', '--link', 'w5500', '--udp', 'five'], /--udp.*not a UDP port/],
  [['--board', 'pico', '--link', 'w5500', '--firmware', 'nowhere'], /nowhere does not exist/],
])('emulate refuses %j', (options, message) => {
  const { status, stderr } = etherling(['emulate', ...options]);
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});

describe.skipIf(lacksFirmware())('with firmware', () => {
  test('emulate refuses a port that is in use', async () => {
    const server = createServer().listen(0, '127.0.0.1');
    onTestFinished(() => server.close());
    await once(server, 'listening');
    const listen = ['--listen', `${server.address().port}`];
    const { status, stderr } = etherling(['emulate', '--board', 'pico', '--link', 'w5500', ...listen]);
    expect(stderr).toMatch(/--listen: .* in use/);
    expect(status).toBe(2);
  });

  test('doctor, flash and console reach an emulated Puck.js, and it can be flashed again', async () => {
    const hardware = ['--board', 'puck', '--link', 'enc28j60'];
    const { port, stop } = await startEmulator(hardware);
    expect(port).toMatch(/^tcp:\/\/127\.0\.0\.1:/);
    expect(etherling(['doctor', ...hardware, '--port', port]).stdout).toMatch(/good, the ENC28J60/);
    const first = flashAndAsk(port, [...hardware, '--ip', '10.1.1.1/8']);
    expect(first.status.ports).toMatchObject([{ ip: '10.1.1.1' }]);
    const second = flashAndAsk(port, [...hardware, '--ip', '10.2.2.2/8']);
    expect(second.flash.replaced).toMatchObject([{ bytes: first.flash.bytes }]);
    expect(second.status.ports).toMatchObject([{ ip: '10.2.2.2' }]);
    expect(await stop()).toEqual([0, null]);
  });

  test("verify replays on a board's firmware, as it does on the Linux build", () => {
    const env = { ...process.env, PATH: '', ESPRUINO_BIN: '' };
    const { stdout, status } = etherling(['verify', 'examples/collision.yaml', '--json'], { env });
    expect(JSON.parse(stdout).nodes.A).toMatchObject({ mismatches: 0, memoryGrowth: 0 });
    expect(JSON.parse(stdout).nodes.A.steps).toBeGreaterThan(5);
    expect(status).toBe(0);
  });

  test('verify refuses the firmware of a small board', () => {
    const firmware = `${firmwareFolder}/espruino_2v29_puckjs.hex`;
    const { stderr, status } = etherling(['verify', 'examples/collision.yaml', '--firmware', firmware]);
    expect(stderr).toMatch(/Puck.js has no room for a replay/);
    expect(status).toBe(2);
  });
});

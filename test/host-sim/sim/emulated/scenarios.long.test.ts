import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { EMULATED_BOARDS } from '../../../../host-sim/models/emulator/firmware-file.js';
import { etherling, lacksFirmware, scratchFolder } from '../../../support/outside.js';
import { emulate } from '../../../support/scenario.js';

const pair = (board, nic, rest, more = '') => `
nodes:
  PC: { type: host, ip: 10.0.0.1/24 }
  B: { type: host, ip: 10.0.0.2/24, board: ${board}, nic: ${nic} ${more} }
links: [{ cable: [PC, B] }]
${rest}`;

function saved(name, text) {
  const file = join(scratchFolder(), name);
  writeFileSync(file, text);
  return file;
}

describe('what cannot be emulated', () => {
  test.each([
    ['an ESP32', pair('esp32', 'w5500', ''), /B cannot be emulated: .*no ARM processor/],
    ['a port with no nic', pair('pico', 'w5500', '').replace(', nic: w5500', ''), /B cannot be emulated: .*no "nic"/],
    ['a scenario without boards', 'nodes: { A: { type: host } }', /nothing to emulate/],
    ['a board without firmware', pair('pico', 'w5500', ''), /binaries\/espruino_2v29_pico_1r3.bin/],
  ])('%s is refused', (_, text, message) => {
    const env = { ...process.env, ESPRUINO_FIRMWARE: '' };
    const { status, stderr } = etherling(['sim', saved('lab.yaml', text), '--emulate'], { env });
    expect(stderr).toMatch(message);
    expect(status).toBe(2);
  });
});

describe.skipIf(lacksFirmware())('emulated boards', () => {
  const cases = EMULATED_BOARDS.map((board, index) => [board, index % 2 ? 'w5500' : 'enc28j60']);

  test.each(cases)('%s with an %s answers the shortest and the longest ping', async (board, nic) => {
    const pings = [0, 1472].map((data, index) => ({ from: 'PC', to: 'B', ping: 1, data, at: `${index + 1}s` }));
    const { nodes, warnings } = await emulate(pair(board, nic, `traffic: ${JSON.stringify(pings)}`));
    expect(nodes.PC.pings).toEqual({ sent: 2, answered: 2 });
    expect(nodes.B).toMatchObject({ sent: 3, received: 3, board: { emulated: true, errors: [] } });
    expect(nodes.B.arp).toMatchObject([{ ip: '10.0.0.1' }]);
    expect(nodes.B.board.stackFree).toBeGreaterThan(1000);
    expect(warnings).toEqual([]);
  });

  test('a run repeats from its seed, and writes its capture, levels and page', async () => {
    const traffic = '[{ from: B, to: PC, ping: 2, at: 1s, every: 200ms }, { from: B, to: PC, send: 3, at: 2s }]';
    const text = pair('pico', 'w5500', `traffic: ${traffic}`);
    const folder = scratchFolder();
    const files = Object.fromEntries(['pcap', 'vcd', 'html'].map((kind) => [kind, join(folder, `run.${kind}`)]));
    const report = await emulate(text, files);
    expect(report.traffic.map(({ delivered }) => delivered)).toEqual([2, 3]);
    expect((await emulate(text)).nodes).toEqual(report.nodes);
    expect(etherling(['decode', files.pcap]).stdout.match(/echo/gi).length).toBeGreaterThanOrEqual(4);
    expect(readFileSync(files.vcd, 'utf8')).toMatch(/mosi/i);
    expect(readFileSync(files.html, 'utf8')).toContain('<html');
  });

  test('an oversized frame is counted, and the next ping is answered', async () => {
    const traffic = '[{ from: PC, to: broadcast, send: 2, size: 1518, at: 1s }, { from: PC, to: B, ping: 1, at: 2s }]';
    const { nodes } = await emulate(pair('puck', 'w5500', `traffic: ${traffic}`, ', mtu: 576'));
    expect(nodes.B.drops.oversize).toBe(2);
    expect(nodes.PC.pings.answered).toBe(1);
  });

  test('a Pico with 19 buffers, which leave it few blocks, takes full frames', async () => {
    const traffic =
      '[{ from: PC, to: broadcast, send: 9, size: 1518, at: 1s }, { from: PC, to: B, ping: 1, data: 1472, at: 2s }]';
    const { nodes } = await emulate(pair('pico', 'enc28j60', `traffic: ${traffic}`, ', buffers: 19'));
    expect([nodes.PC.pings.answered, nodes.B.board.errors]).toEqual([1, []]);
  });

  test('a board that is switched off answers nothing, and starts afresh', async () => {
    const rest = `
traffic: [{ from: PC, to: B, ping: 3, at: 1s, every: 2s, timeout: 500ms }]
faults: [{ at: 2s, node: B, state: off }, { at: 3.8s, node: B, state: on }]`;
    expect((await emulate(pair('pico', 'enc28j60', rest))).nodes.PC.pings).toEqual({ sent: 3, answered: 2 });
  });

  test("an app's lines are in the log, and a register that is not modelled ends the run with its address", async () => {
    const text = pair('pico', 'w5500', 'duration: 1s');
    const hello = saved('hello.js', 'net.log(process.env.BOARD);');
    expect((await emulate(text, { apps: { B: hello } })).log).toMatchObject([{ node: 'B', text: 'PICO_R1_3' }]);
    const stray = saved('stray.js', 'setTimeout(() => peek32(0x40005400), 500);');
    await expect(emulate(text, { apps: { B: stray } })).rejects.toThrow(/B.*0x40005400/);
  });

  test('two boards collide and ping on the uart wire', async () => {
    const { nodes } = await emulate(`
nodes:
  A: { type: host, board: pico }
  B: { type: host, board: wifi }
links: [{ bus: [A, B], phy: uart }]
traffic:
  - { from: A, to: B, ping: 1, at: 1s, timeout: 30s }
  - { from: B, to: A, ping: 1, at: 1s, timeout: 30s }`);
    for (const { collisions, pings, board } of [nodes.A, nodes.B]) {
      expect(collisions).toBeGreaterThan(0);
      expect(pings).toEqual({ sent: 1, answered: 1 });
      expect(board.errors).toEqual([]);
    }
  });
});

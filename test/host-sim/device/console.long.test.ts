import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lacksFirmware } from '../../support/outside.js';
import { runCommand, emulatedBoard } from '../../support/tcp-board.js';

it('refuses a wrong command before it opens the port', async () => {
  const { status, stderr } = await runCommand(['console', 'tabel']);
  expect([status, stderr]).toEqual([2, expect.stringContaining('Did you mean "table"?')]);
});

describe.skipIf(lacksFirmware())('console and doctor, on an emulated Pico behind a loopback port', () => {
  async function flashed(node) {
    const board = await emulatedBoard();
    const scenario = `
      nodes:
        X: { board: pico, nic: w5500, ${node} }
        P: { type: host, ip: 10.0.0.2/8, mac: "02:00:00:00:00:aa" }
      links: [{ cable: [X, P] }]`;
    writeFileSync(join(board.folder, 'lab.yaml'), scenario);
    const { status, stderr } = await board.run(['flash', 'lab.yaml', '--node', 'X']);
    expect(status, stderr).toBe(0);
    return board;
  }

  it('shows a host and pings from it, and doctor leaves it running', async () => {
    const board = await flashed('type: host, ip: 10.0.0.1/8, arp: { entries: { P: P } }');
    const doctor = await board.run(['doctor', '--board', 'pico', '--link', 'w5500']);
    expect([doctor.status, doctor.stdout]).toEqual([1, expect.stringMatching(/no chip answers[^]*B10 goes to SCS/)]);

    const { status, stdout } = await board.run(['console'], 'ping 192.168.9.9\r\n\r\nCounters\r\n');
    expect(status).toBe(1);
    expect(stdout).toMatch(/w5500 +(starting|down) +02(:\w\w){5} +10\.0\.0\.1\/8/);
    expect(stdout).toMatch(/10\.0\.0\.2 +02:00:00:00:00:aa +1 /);
    expect(stdout).toMatch(/192\.168\.9\.9: not sent[^]*dropped: noRoute +1\n/);
  });

  it("shows a switch's table, and has nothing to ping from", async () => {
    const board = await flashed('type: switch, entries: { P: 1 }');
    // With no chip the link would go down after five seconds, and the entry with it.
    await board.evaluate('(clearTimeout(),0)');
    const { table } = JSON.parse((await board.run(['console', 'cam', '--json'])).stdout);

    expect(table).toMatchObject([{ mac: '02:00:00:00:00:aa', port: 1, vlan: 1 }]);
    const ping = await board.run(['console', 'ping', '10.0.0.2']);
    expect([ping.status, ping.stderr]).toEqual([1, 'etherling: a switch has no IP address to ping from\n']);
  });

  it('says when no image is running', async () => {
    const { status, stderr } = await (await emulatedBoard()).run(['console']);
    expect([status, stderr]).toEqual([1, expect.stringContaining('not running an etherling image')]);
  });
});

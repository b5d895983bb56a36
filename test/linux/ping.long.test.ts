import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { eventually, lacksNamespaces, namespace, udpNode } from '../support/namespace.js';
import { lacksCompiler } from '../support/compiled.js';
import { executable, lacksFirmware, root, scratchFolder } from '../support/outside.js';

/** Around the padding, odd and even, and up to the largest that needs no fragments. */
const SIZES = [0, 1, 17, 18, 19, 56, 255, 1000, 1471, 1472];

describe.skipIf(lacksNamespaces('ping', 'arping'))("Linux's own tools", () => {
  describe.each([
    [{}],
    [{ nic: 'enc28j60' }],
    [{ nic: 'w5500' }],
    [{ nic: 'enc28j60', board: 'pico' }],
    [{ nic: 'w5500', board: 'pico' }],
  ])('a host with %j', (hardware) => {
    test('answers arping, and pings of up to 1,472 bytes, and Linux answers its ping', async () => {
      const net = await namespace();
      await net.tap(0, '10.9.0.1/24');
      const stop = await net.simulate({
        nodes: { PC: udpNode(0), A: { type: 'host', ip: '10.9.0.2/24', mac: '02:00:00:00:00:2a', ...hardware } },
        links: [{ cable: ['PC', 'A'] }],
        traffic: [{ from: 'A', to: '10.9.0.1', ping: 1, data: 1472, at: '500ms', timeout: '60s' }],
      });
      // arping would take the host's own request for an answer, so that comes first.
      await eventually(() => net.run('ip neighbour')).toContain('10.9.0.2');
      // Its first request is a broadcast, and those after an answer go to the sender.
      const arping = net.start('arping -I tap0 -c 2 -w 60 10.9.0.2');
      await arping.ended;
      expect(arping.stdout.match(/reply from 10.9.0.2 \[02:00:00:00:00:2A\]/g)).toHaveLength(2);
      await net.run('ip neighbour flush all');
      for (const size of SIZES) {
        const output = await net.run(`ping -n -c 1 -W 30 -M do -p c0ffee -s ${size} 10.9.0.2`);
        expect(output).toContain(`${size + 8} bytes from 10.9.0.2`);
        expect(output).not.toMatch(/wrong data|BAD CHECKSUM|truncated/);
      }
      const { A } = (await stop()).nodes;
      expect(A.pings).toEqual({ sent: 1, answered: 1 });
      expect(A.drops).toMatchObject({ badFcs: 0, badChecksum: 0, malformed: 0 });
    });
  });

  test('a ping that needs fragments is dropped and counted, and the next is answered', async () => {
    const net = await namespace();
    await net.tap(0, '10.9.0.1/24');
    const stop = await net.simulate({
      nodes: { PC: udpNode(0), A: { type: 'host', ip: '10.9.0.2/24' } },
      links: [{ cable: ['PC', 'A'] }],
    });
    await net.run('ping -n -c 1 -W 30 10.9.0.2');
    expect(await net.start('ping -n -c 1 -W 0.2 -M dont -s 1473 10.9.0.2').ended).toEqual([1, null]);
    await net.run('ping -n -c 1 -W 30 10.9.0.2');
    expect((await stop()).nodes.A.drops.ipFragment).toBe(2);
  });

  test('the two commands of the manual let a shell ping the board', async () => {
    const manual = readFileSync(join(root, 'docs/real-world.md'), 'utf8');
    const [, scenario, socat, address] = /^etherling sim (\S+) --realtime\nsudo (socat .*)\n[^]*?`ping (.*?)`/m.exec(
      manual,
    );
    const net = await namespace();
    const sim = net.start([process.execPath, executable, 'sim', join(root, scenario), '--realtime']);
    net.start(socat);
    await eventually(() => sim.stderr).toContain('Running in real time');
    await eventually(() => net.run('ip route')).toContain('tap0');
    expect(await net.run(`ping -n -c 1 -w 60 ${address}`)).toContain(`64 bytes from ${address}`);
  });

  /** Follows the manual as far as its ping. */
  async function emulatedHost(flags) {
    const manual = readFileSync(join(root, 'docs/emulator.md'), 'utf8');
    const [, emulate, flash, socat, address] =
      /^etherling (emulate .*)\netherling (flash .*)\nsudo (socat .*)\nping (.*)/m.exec(manual);
    const net = await namespace();
    const command = (words) => [process.execPath, executable, ...words.split(' ')];
    const emulator = net.start(command(emulate));
    await eventually(() => emulator.stdout).toContain('console is at');
    await net.run(command(`${flash} --backup ${scratchFolder()}${flags}`));
    net.start(socat);
    await eventually(() => net.run('ip route')).toContain('tap0');
    return { net, address };
  }

  test.skipIf(lacksFirmware())('the commands of the manual let a shell ping an emulated board', async () => {
    const { net, address } = await emulatedHost('');
    expect(await net.run(`ping -n -c 1 -w 60 -s 1472 ${address}`)).toContain(`1480 bytes from ${address}`);
  });

  test.skipIf(lacksFirmware() || lacksCompiler())('ping -f reaches a native one, which loses none', async () => {
    const { net, address } = await emulatedHost(' --native');
    await net.run(`ping -n -c 1 -w 60 ${address}`);
    expect(await net.run(`ping -n -f -c 1000 -w 100 ${address}`)).toContain('1000 received');
  });
});

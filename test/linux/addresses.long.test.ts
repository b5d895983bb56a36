import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { lacksNamespaces, namespace } from '../support/namespace.js';
import { executable, scratchFolder } from '../support/outside.js';

const lab = (udp) => ({ nodes: { PC: { type: 'udp', ...udp }, A: { type: 'host' } }, links: [{ cable: ['PC', 'A'] }] });

async function withSecondAddress() {
  const net = await namespace();
  await net.run('ip address add 10.8.0.1/32 dev lo');
  return net;
}

describe.skipIf(lacksNamespaces('ss'))('on a machine with more than loopback, a udp node', () => {
  test.each([
    [5555, '127.0.0.1:5555'],
    [':5555', '127.0.0.1:5555'],
    ['[::1]:5555', '[::1]:5555'],
    ['10.8.0.1:5555', '10.8.0.1:5555'],
  ])('that listens on %s binds %s and nothing else', async (listen, bound) => {
    const net = await withSecondAddress();
    await net.simulate(lab({ listen }));
    const sockets = (await net.run('ss -H -n -a -u -t')).trim().split('\n');
    expect(sockets.map((line) => line.split(/ +/)[4])).toEqual([bound]);
  });

  test('does not leave loopback to reach its peer', async () => {
    const net = await withSecondAddress();
    const file = join(scratchFolder(), 'lab.json');
    writeFileSync(file, JSON.stringify(lab({ peer: '10.8.0.1:5556' })));
    const sim = net.start([process.execPath, executable, 'sim', file, '--realtime']);
    expect(await sim.ended).toEqual([2, null]);
    expect(sim.stderr).toMatch(/nodes\.PC\.peer: loopback cannot reach 10\.8\.0\.1: give "listen" an address/);
  });
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { eventually, lacksNamespaces, namespace, udpNode } from '../support/namespace.js';
import { scratchFolder } from '../support/outside.js';

const DNSMASQ = 'dnsmasq --no-daemon --conf-file=/dev/null --port=0 --leasefile-ro --no-ping --interface=tap0';

describe.skipIf(lacksNamespaces('dnsmasq', 'busybox', 'ping'))('DHCP with Linux', () => {
  test.each([[{}], [{ nic: 'enc28j60', board: 'pico' }], [{ nic: 'w5500', board: 'pico' }]])(
    'a client with %j gets a lease from dnsmasq, and uses its gateway',
    async (hardware) => {
      const net = await namespace();
      await net.tap(0, '10.9.0.1/24');
      await net.run('ip address add 10.8.0.1/32 dev lo');
      const dnsmasq = net.start(`${DNSMASQ} --dhcp-range=10.9.0.50,10.9.0.50,2m`);
      await eventually(() => dnsmasq.stderr).toContain('IP range');
      const stop = await net.simulate({
        nodes: { PC: udpNode(0), A: { type: 'host', ip: 'dhcp', ...hardware } },
        links: [{ cable: ['PC', 'A'] }],
      });
      await eventually(() => dnsmasq.stderr).toContain('DHCPACK(tap0) 10.9.0.50 02:00:00:00:00:01');
      // Only a host that knows its mask and gateway can answer another subnet.
      await eventually(() => net.run('ping -n -c 1 -W 5 -I 10.8.0.1 10.9.0.50')).toContain('1 received');
      expect((await stop()).nodes.A).toMatchObject({ ip: '10.9.0.50', arp: [{ ip: '10.9.0.1' }] });
    },
  );

  test('a client renews its lease with dnsmasq', async () => {
    const net = await namespace();
    await net.tap(0, '10.9.0.1/24');
    const dnsmasq = net.start(`${DNSMASQ} --dhcp-range=10.9.0.50,10.9.0.50,2m`);
    await eventually(() => dnsmasq.stderr).toContain('IP range');
    // dnsmasq's shortest lease is two minutes, so the client's clock runs fast.
    const stop = await net.simulate({
      nodes: { PC: udpNode(0), A: { type: 'host', ip: 'dhcp', clock: 10 } },
      links: [{ cable: ['PC', 'A'] }],
    });
    await eventually(() => dnsmasq.stderr.match(/DHCP[A-Z]+/g)?.join(' ')).toMatch(/DHCPACK DHCPREQUEST DHCPACK/);
    await eventually(() => net.run('ping -n -c 1 -W 5 10.9.0.50')).toContain('1 received');
    expect((await stop()).nodes.A.ip).toBe('10.9.0.50');
  });

  const pool = { from: '10.9.0.100', to: '10.9.0.110', lease: '10min' };
  const host = { type: 'host', ip: '10.9.0.1/24', dhcp: { ...pool, gateway: '10.9.0.254' } };
  const router = { type: 'router', ports: { 1: { ip: '10.9.0.1/24', dhcp: pool } } };

  test.each([
    ['a host', host, 'S', [], '10.9.0.254'],
    ['a host, by broadcast', host, 'S', ['-B'], '10.9.0.254'],
    ['a router', router, 'S.1', [], '10.9.0.1'],
  ])('udhcpc gets a lease from %s, and renews it', async (_, server, end, options, gateway) => {
    const net = await namespace();
    await net.tap(0);
    const stop = await net.simulate({ nodes: { PC: udpNode(0), S: server }, links: [{ cable: ['PC', end] }] });
    // The system's own script would change files outside the namespace.
    const script = join(scratchFolder(), 'report');
    writeFileSync(script, '#!/bin/sh\necho "$1 $ip/$mask via $router from $serverid for $lease"\n', { mode: 0o755 });
    const udhcpc = net.start(['busybox', 'udhcpc', '-f', '-i', 'tap0', '-s', script, '-t', '60', ...options]);
    const lease = `10.9.0.100/24 via ${gateway} from 10.9.0.1 for 600`;
    await eventually(() => udhcpc.stdout).toContain(`bound ${lease}`);
    await net.run('ip address add 10.9.0.100/24 dev tap0');
    udhcpc.child.kill('SIGUSR1');
    await eventually(() => udhcpc.stdout).toContain(`renew ${lease}`);
    expect((await stop()).nodes.S.drops).toMatchObject({ malformed: 0, badChecksum: 0 });
  });
});

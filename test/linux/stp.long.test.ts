import { describe, expect, test } from 'vitest';
import { eventually, lacksNamespaces, namespace, udpNode } from '../support/namespace.js';

const OURS = '02:00:00:00:00:51';
const LINUX = '02:00:00:00:00:b0';
const TIMERS = { hello: '1s', maxAge: '6s', forwardDelay: '4s' };

/** Linux prints an id without the zeros that lead its bytes. */
const addressIn = (id) => id.split('.')[1].replace(/\b(\w)\b/g, '0$1');

describe.skipIf(lacksNamespaces('ping'))('a Linux bridge and our switch, joined by two links', () => {
  test.each([
    { root: OURS, priority: 4096, linux: ['forwarding', 'blocking'], ours: ['forwarding', 'forwarding'] },
    { root: LINUX, priority: 61440, linux: ['forwarding', 'forwarding'], ours: ['forwarding', 'blocking'] },
  ])('agree that $root is the root, and block one port', async ({ root, priority, linux, ours }) => {
    const net = await namespace();
    await net.run(
      `ip link add br0 address ${LINUX} type bridge stp_state 1 hello_time 100 max_age 600 forward_delay 400`,
    );
    await net.run('ip address add 10.9.0.1/24 dev br0');
    for (const number of [0, 1]) {
      await net.tap(number);
      await net.run(`ip link set tap${number} master br0`);
    }
    const stop = await net.simulate({
      nodes: {
        L0: udpNode(0),
        L1: udpNode(1),
        S: { type: 'switch', mac: OURS, priority, stp: TIMERS },
        A: { type: 'host', ip: '10.9.0.2/24' },
      },
      links: [{ cable: ['L0', 'S.1'] }, { cable: ['L1', 'S.2'] }, { cable: ['A', 'S.3'] }],
    });
    await net.run('ip link set br0 up');

    const ports = async () =>
      JSON.parse(await net.run('ip -d -j link show master br0')).map((link) => link.linkinfo.info_slave_data);
    await eventually(async () => (await ports()).map(({ state }) => state)).toEqual(linux);
    expect((await ports()).map((port) => addressIn(port.root_id))).toEqual([root, root]);
    await eventually(() => net.run('ping -n -c 1 -W 5 10.9.0.2')).toContain('1 received');
    expect(await net.run('ping -n -c 5 -i 0.2 -w 60 10.9.0.2')).not.toContain('DUP');

    const { nodes } = await stop();
    expect([nodes.S.ports[1].state, nodes.S.ports[2].state]).toEqual(ours);
    expect(nodes.S.drops.malformed).toBe(0);
    // One broadcast in an open loop would have been flooded thousands of times.
    expect(nodes.S.flooded).toBeLessThan(100);
  });
});

import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { eventually, lacksNamespaces, namespace, udpNode } from '../support/namespace.js';

const JOINED = '239.1.2.3';
const OTHER = '239.1.2.4';

/** Seconds. The bridge forgets a member that misses about four queries. */
const MEMBERSHIP = 4;
/** A host repeats its first report within this many seconds, unasked. */
const UNSOLICITED = 10;

/** Its times are in hundredths of a second. */
const BRIDGE = [
  'ip link add br0 type bridge mcast_snooping 1 mcast_querier 1',
  'mcast_startup_query_interval 100 mcast_query_interval 100 mcast_query_response_interval 50',
  `mcast_membership_interval ${100 * MEMBERSHIP}`,
].join(' ');

describe.skipIf(lacksNamespaces('bridge', 'ping'))('a Linux bridge that snoops on IGMP', () => {
  test.each([[{}], [{ nic: 'enc28j60', board: 'pico' }], [{ nic: 'w5500', board: 'pico' }]])(
    'keeps giving a host with %j its group, and gives it no other',
    async (hardware) => {
      const net = await namespace();
      await net.tap(0);
      await net.run(BRIDGE);
      // Linux sends through a port, since the bridge's own frames pass a port whose flooding is off.
      await net.run('ip link add pc0 type veth peer name port0');
      await net.run('ip address add 10.9.0.1/24 dev pc0');
      for (const port of ['tap0', 'port0']) await net.run(`ip link set ${port} master br0 up`);
      await net.run('bridge link set dev tap0 mcast_flood off');
      await net.run('ip link set br0 arp off up');
      await net.run('ip link set pc0 up');
      const stop = await net.simulate({
        nodes: { PC: udpNode(0), A: { type: 'host', ip: '10.9.0.2/24', groups: [JOINED], ...hardware } },
        links: [{ cable: ['PC', 'A'] }],
      });
      const members = () => net.run('bridge mdb show');
      const pingGroup = () => net.run(`ping -n -c 1 -W 1 -I pc0 ${JOINED}`);
      await eventually(members).toContain(`port tap0 grp ${JOINED}`);
      await eventually(pingGroup).toContain('bytes from 10.9.0.2');

      // After this, only answers to queries can have kept it in the group.
      await sleep(1000 * (UNSOLICITED + MEMBERSHIP + 1));
      await eventually(members).toContain(`port tap0 grp ${JOINED}`);
      await eventually(pingGroup).toContain('bytes from 10.9.0.2');

      // The host would not answer either way, so the port's counter is the judge. Queries add a little to it.
      const sentBy = async (device) => JSON.parse(await net.run(`ip -j -s link show ${device}`))[0].stats64.tx.bytes;
      const before = { pc0: await sentBy('pc0'), tap0: await sentBy('tap0') };
      expect(await net.start(`ping -n -c 20 -i 0.01 -s 1400 -W 0.2 -I pc0 ${OTHER}`).ended).toEqual([1, null]);
      expect((await sentBy('pc0')) - before.pc0).toBeGreaterThan(20 * 1400);
      expect((await sentBy('tap0')) - before.tap0).toBeLessThan(5 * 1400);
      expect(await members()).not.toContain(OTHER);

      expect((await stop()).nodes.A.drops).toMatchObject({ malformed: 0, badChecksum: 0 });
      await eventually(members).not.toContain(JOINED);
    },
  );
});

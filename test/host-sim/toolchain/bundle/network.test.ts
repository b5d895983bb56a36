import { expect, it } from 'vitest';
import { Host, Switch } from '../../../../firmware/parts.js';
import { PARTS_IMPORT, planSource } from '../../../../host-sim/toolchain/bundle/plan-source.js';
import { runBundled } from '../../../support/espruino.js';
import { lacksInterpreter } from '../../../support/outside.js';

const port = (number, id) => ({ number, mac: [2, 0, 0, 0, 0, id], rxFilter: 0, layers: [] });
const plan = (ports, make, settings) => planSource({ capacity: 1522, ports, node: { make, settings }, services: [] });

function host(id) {
  const arp = { size: 4, ttl: 1200e9, retry: 1e9, tries: 3, held: 1, entries: [] };
  const ports = [{ ip: 0x0a000000 + id, prefix: 8, queue: 2, promiscuous: false, groups: [], arp }];
  return plan([port(1, id)], Host, { buffers: 2, pings: 2, gateway: 0, ports });
}

it.skipIf(lacksInterpreter())('answers a ping between two hosts and a switch joined in memory', async () => {
  const bridge = plan([port(1, 9), port(2, 9)], Switch, { table: 8, aging: 300e9, queue: 2, buffers: 2, entries: [] });
  const lines = await runBundled(
    `${PARTS_IMPORT}
    import { assemble } from 'firmware/core/assemble.js';
    import { Frame } from 'firmware/wire/frame.js';
    import { BoardPlatform } from 'boards/platform.js';
    import { Watchdog } from 'boards/watchdog.js';
    class End {
      constructor(far) { this.hasFcs = true; this.far = far; if (far) far.far = this; }
      attach(client) { this.owner = client; }
      send(frame) {
        const copy = new Frame(1522);
        copy.bytes.set(frame.bytes);
        copy.size = frame.size;
        setTimeout(() => this.far.owner.receive(copy), 0);
        return true;
      }
    }
    const left = new End(), right = new End();
    const start = (plan, id, ends) => assemble(plan, new BoardPlatform([id, id], new Watchdog()), ends, null);
    const a = start(${host(1)}, 1, [new End(left)]);
    start(${host(2)}, 2, [new End(right)]);
    const bridge = start(${bridge}, 3, [left, right]);
    a.node.pinger.listeners.push({
      pingEnded(sequence, result) {
        print(JSON.stringify([sequence, result, bridge.runtime.flooded, bridge.runtime.forwarded]));
        quit();
        clearTimeout();
      },
    });
    a.node.pinger.ping(0x0a000002, 56, 60e9);`,
    { prune: true },
  );
  // The ARP request is flooded; its reply, the echo request and the echo reply are forwarded.
  expect(lines).toEqual([[1, 0, 1, 3]]);
});

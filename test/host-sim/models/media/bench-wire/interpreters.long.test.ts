import { describe, expect, test, vi } from 'vitest';
import { PingResult } from '../../../../../firmware/protocols/pinger.js';
import { parseIp } from '../../../../../host-sim/util/addresses.js';
import { readStatus } from '../../../../../host-sim/device/status.js';
import { lacks, lacksInterpreter } from '../../../../support/outside.js';
import { boardOn, ptyWire, uartImage } from '../../../../support/pty-wire.js';
import { RACY_INPUT } from '../../../../support/tcp-board.js';

const PATIENCE = { timeout: 150_000, interval: 300 };

describe.skipIf(lacksInterpreter() || lacks('socat'))('real interpreters on a wired-AND relay', RACY_INPUT, () => {
  test('three run one image, collide, back off and ping each other', { timeout: 240_000 }, async () => {
    const wire = ptyWire();
    const image = await uartImage();
    const boards = await Promise.all(['a', 'b', 'c'].map((name) => boardOn(wire, name, image)));
    const status = () => Promise.all(boards.map((board) => board.talk(readStatus)));
    const addresses = (await status()).map(({ ports }) => parseIp(ports[0].ip));
    expect(new Set(addresses).size).toBe(3);

    // Were the console on the wire, this would run.
    wire.inject(Buffer.from('\nglobal.ran=1\n'));
    await vi.waitFor(async () => (await status()).forEach(({ drops }) => expect(drops.fragment).toBe(1)), PATIENCE);

    wire.held = true;
    // Each tries until it is answered: on a loaded machine 2v29 can lose a burst, and with it a ping.
    const ping = (ip) =>
      `(function go(){etherling.ping(${ip},18,r=>r==${PingResult.Answered}?global.answered=1:setTimeout(go,1))})()`;
    await Promise.all(boards.map((board, index) => board.evaluate(ping(addresses[(index + 1) % 3]))));
    await vi.waitFor(() => expect(wire.senders()).toBe(3), PATIENCE);
    wire.held = false;

    for (const board of boards) {
      await board.talk((session) =>
        vi.waitFor(async () => expect(await session.evaluate('global.answered')).toBe(1), PATIENCE),
      );
      expect(await board.evaluate('global.ran')).toBeFalsy();
    }
    expect(wire.overlaps).toBeGreaterThanOrEqual(8);
    for (const { counters } of await status()) {
      expect(counters.collisions).toBeGreaterThan(0);
      expect(counters.sent).toBeGreaterThanOrEqual(3);
    }
  });
});

import { expect, test } from 'vitest';
import { loadScenario } from '../../../../../host-sim/toolchain/load/scenario.js';
import { Simulation } from '../../../../../host-sim/sim/run/simulation.js';
import { Frame } from '../../../../../firmware/wire/frame.js';
import { Alarm } from '../../../../../host-sim/models/engine/engine.js';
import { Distributions } from '../../../../../host-sim/models/engine/seeds.js';

const FRAMES = 100_000;
const HEADER = Buffer.from('02000000000202000000000188b5', 'hex');

/** Mostly short, as on a real network, with every size from 64 to 1,518 among them. Each has other bytes. */
function makeFrames() {
  const random = new Distributions([1, 2]);
  const noise = Buffer.from(Array.from({ length: 8192 }, () => random.below(256)));
  return Array.from({ length: FRAMES }, (_, i) => {
    const size = 64 + (i % 16 ? random.below(64) : (i / 16) % 1455);
    const start = random.below(4096);
    return noise.subarray(start, start + size - 18);
  });
}

// In each run both kinds of chip send and receive every frame, and each buffer wraps a thousand times or so.
test.each([
  ['enc28j60', 'w5500'],
  ['w5500', 'enc28j60'],
])('100,000 frames of mixed sizes go from a host with %s through a switch with %s undamaged', (hosts, bridge) => {
  const payloads = makeFrames();
  const text = `
    nodes: { h: { type: host, nic: ${hosts}, count: 2 }, S: { type: switch, nic: ${bridge} } }
    links: [{ cable: [h, S] }]`;
  const simulation = new Simulation(loadScenario({ text, file: 'test.yaml' }));
  const { world } = simulation;
  const [sender, receiver] = world.nodes;
  const frame = new Frame(1522);
  let sent = 0;
  let arrived = 0;
  let damaged = 0;

  // Four are under way at a time, which is what an ENC28J60 is sure to hold.
  const fill = new Alarm(() =>
    sender.processor
      .input(() => {
        for (; sent < Math.min(arrived + 4, FRAMES); sent++) {
          frame.bytes.set(HEADER);
          frame.bytes.set(payloads[sent], HEADER.length);
          frame.size = payloads[sent].length + 18;
          sender.firmware.node.sendFrame(frame, 0);
        }
      })
      .raise(),
  );
  const audit = (_node, _port, { bytes, size }) => {
    if (!HEADER.equals(bytes.subarray(0, 14)) || !payloads[arrived].equals(bytes.subarray(14, size - 4))) damaged++;
    if (++arrived === FRAMES) world.finish();
    world.keepActive(world.engine.now);
    world.engine.after(fill, 0);
  };
  receiver.auditor = { audit };
  world.begin(100e6);
  world.engine.at(fill, 100e6);

  const { warnings } = simulation.run();
  expect({ arrived, damaged, warnings }).toEqual({ arrived: FRAMES, damaged: 0, warnings: [] });
});

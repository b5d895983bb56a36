import { Mailbox } from '../../host-sim/models/emulator/mailbox.js';
import { emulatedSimulation } from '../../host-sim/sim/run/emulation.js';
import { loadScenario } from '../../host-sim/toolchain/load/scenario.js';
import { ethernet } from './frames.js';
import { frameOf } from './rig.js';

export const BOARD_MAC = '02:00:00:00:00:01';
export const PC_MAC = '02:00:00:00:00:02';

/** An emulated native host on a cable to an ideal one, which the test drives a step at a time. Times are seconds. */
export async function nativeBoard(settings, { app, pc: peerSettings } = {}) {
  const nodes = {
    B: { type: 'host', board: 'pico', nic: 'enc28j60', native: true, mac: BOARD_MAC, ip: '10.0.0.9/24', ...settings },
    PC: { type: 'host', mac: PC_MAC, ip: '10.0.0.2/24', queue: 256, ...peerSettings },
  };
  const network = loadScenario({ nodes, links: [{ cable: ['B', 'PC'], duplex: 'full' }], duration: '24h' });
  const simulation = await emulatedSimulation(network, { apps: app ? { B: app } : {} });
  simulation.start();
  const { engine, lines } = simulation.world;
  const [node, peer] = simulation.world.nodes;
  const pc = peer.firmware.node;
  const run = (seconds) => engine.runUntil(engine.now + Math.round(seconds * 1e9));
  const board = {
    node,
    pc,
    engine,
    run,
    /** The processor, and the Ethernet chip's model. */
    chip: node.board.chip,
    nic: () => node.modules.get(1).chip,
    printed: () => lines.map(({ text }) => text),
    finish: () => simulation.finish(),
    send: (size, to = BOARD_MAC) =>
      pc.sendFrame(frameOf(ethernet(to, PC_MAC, 0x88b5, Buffer.alloc(size - 18, size))), 0),
    /** How many of so many pings, sent at once, are answered in that time. */
    ping({ count = 1, data = 56, within = 0.1 } = {}) {
      const before = pc.pinger.answered;
      for (let i = 0; i < count; i++) pc.pinger.ping(node.ipOf(0), data, Math.round(within * 1e9));
      run(within + 0.001);
      return pc.pinger.answered - before;
    },
    /** The value of an expression on the board's console, or undefined if none comes in that time. */
    evaluate(expression, within = 1) {
      let answer;
      node.board.onMessage = (message) => (answer = JSON.parse(message));
      node.type(Mailbox.post(`JSON.stringify(${expression})`));
      for (let waited = 0; answer === undefined && waited < within; waited += 0.01) run(0.01);
      return answer;
    },
    /** The monitor's rows of the counters and of the port. */
    rows: (within) => board.evaluate('(a=>(etherling.report(r=>a.length<2&&a.push(r)),a))([])', within),
  };
  run(4);
  return board;
}

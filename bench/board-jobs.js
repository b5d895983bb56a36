// What a job costs a board's processor: by `board:` in the simulator, and under Espruino's firmware on the emulator.
import { simulate, simulateEmulated } from '../dist/host-sim/index.js';

/** The model may charge this many times what the emulator shows. */
export const MOST_ABOVE = 1.5;

const TIMES = 4;
const START = 3;

const host = (board, nic) => ({
  nodes: { B: { type: 'host', board, nic, ip: '10.0.0.1/24' }, P: { type: 'host', ip: '10.0.0.2/24' } },
  links: [{ cable: ['B', 'P'] }],
});

const onWire = (phy) => (board) => ({
  nodes: { B: { type: 'host', board, ip: '10.0.0.1/24', mtu: 296 }, P: { type: 'host', ip: '10.0.0.2/24' } },
  links: [{ bus: ['B', 'P'], phy }],
});

const between =
  (settings, near = {}, far = {}) =>
  (board, nic) => ({
    nodes: {
      B: { board, nic, ...settings },
      P: { type: 'host', ip: '10.0.0.2/24', ...near },
      Q: { type: 'host', ip: '10.0.0.3/24', ...far },
    },
    links: [{ cable: ['B.1', 'P'] }, { cable: ['B.2', 'Q'] }],
  });

const aSwitch = between({ type: 'switch' });
const aBridge = between({ type: 'switch', ports: { 1: { vlan: 10 }, 2: { vlan: 10 } } });
const aRouter = between(
  { type: 'router', mtu: 576, ports: { 1: { ip: '10.0.0.1/24' }, 2: { ip: '10.0.1.1/24' } } },
  { gateway: '10.0.0.1' },
  { ip: '10.0.1.3/24', gateway: '10.0.1.1' },
);

const ping = (to, data) => (count) => ({ to, ping: count, data, timeout: '100s' });
const send = (to, size) => (count) => ({ to, send: count, size });

/** For each job: the network, what P offers, and the seconds from one to the next. */
export const JOBS = {
  'answer a ping, 56 bytes': [host, ping('B', 56), 0.4],
  'answer a ping, 1,472 bytes': [host, ping('B', 1472), 0.4],
  'take in a broadcast, 64 bytes': [host, send('broadcast', 64), 0.4],
  'take in a broadcast, 1,518 bytes': [host, send('broadcast', 1518), 0.4],
  'hear a second of chatter: 20': [host, () => ({ chatter: 20, every: undefined }), 1],
  'switch a ping and its answer, 56 bytes': [aSwitch, ping('Q', 56), 0.4],
  'switch a ping and its answer, 1,472 bytes': [aSwitch, ping('Q', 1472), 0.4],
  'the same with VLANs, 56 bytes': [aBridge, ping('Q', 56), 0.4],
  'route a ping and its answer, 56 bytes': [aRouter, ping('Q', 56), 0.4],
  'answer a ping on uart, 56 bytes': [onWire('uart'), ping('B', 56), 1],
  'answer a ping on uart, 268 bytes': [onWire('uart'), ping('B', 268), 2],
  'answer a ping on manchester, 18 bytes': [onWire('manchester'), ping('B', 18), 60],
};

export const needsModule = (job) => !/uart|manchester/.test(job);

/** A native board's jobs come this much faster and more often, or its idle time would outweigh them. */
const NATIVE_PACE = 20;

/** Seconds of work for one job, by each. The periodic work that goes on meanwhile is part of it. */
export async function costsOf(job, board, nic, native = false) {
  const [plain, item, period] = JOBS[job];
  const network = () => {
    const { nodes, links } = plain(board, nic);
    return { nodes: { ...nodes, B: { ...nodes.B, native } }, links };
  };
  const pace = native && !job.includes('chatter') ? NATIVE_PACE : 1;
  const [times, every] = [TIMES * pace, period / pace];
  const duration = START + times * every;
  const traffic = JSON.parse(JSON.stringify([{ from: 'P', at: `${START}s`, every: `${every}s`, ...item(times) }]));
  const scenario = { ...network(), traffic, duration: `${duration}s` };
  const idle = { ...network(), duration: `${START}s` };
  const cost = async (run) => {
    const [report, start] = [await run(scenario), await run(idle)];
    if (report.traffic[0].delivered < times) throw new Error(`${job} was not done on the ${board}`);
    return (report.nodes.B.board.busy * duration - start.nodes.B.board.busy * START) / times;
  };
  return { model: await cost(simulate), emulator: await cost(simulateEmulated) };
}

// What the built firmware costs on the real interpreter: from a frame handed in at a port to the frame handed out,
// copy and CRC included, the output port idle. Usage: node bench/firmware.js [PATTERN of the jobs' names]
import { bundle } from '../dist/host-sim/toolchain/bundle/bundle.js';
import { PARTS_IMPORT, planSource } from '../dist/host-sim/toolchain/bundle/plan-source.js';
import { runScript } from '../dist/host-sim/toolchain/bundle/interpreter.js';
import { planFor } from '../dist/host-sim/scenario/plan/index.js';
import { table } from '../dist/host-sim/util/table.js';
import { loadScenario } from '../dist/host-sim/toolchain/load/scenario.js';
import {
  BROADCAST,
  arp,
  bpdu,
  counting,
  dhcp,
  udp,
  echo,
  ethernet,
  hasGoodFcs,
  ipv4,
  station,
  tagged,
} from '../test/support/frames.js';
import { profile } from './profiler.js';

const TABLE = 64;
const GROWTH_FRAMES = 10_000;
const OWN = station(0x100);
const range = (count, make) => Array.from({ length: count }, (_, index) => make(index + 1));
/** Addresses as scattered as real ones, so that the hash's chains are of a fair length. */
const scattered = (number) => station((number * number * 7919 + number * 104_729) % 0xffff);
const TARGET = scattered(TABLE);

/** A switch whose table is full. Its stations are behind port 1, but for the target. */
function fullSwitch({ ttl, vlan, ...settings } = {}) {
  const entries = [
    ...range(TABLE - 1, (n) => ({ mac: scattered(n), port: 1, ttl, vlan })),
    { mac: TARGET, port: 2, vlan },
  ];
  return { type: 'switch', mac: OWN, table: TABLE, entries, ports: { 1: {}, 2: {} }, ...settings };
}

const stp = { hello: '10ms', maxAge: '11ms', forwardDelay: '10ms' };
const bridge = (first, second) => fullSwitch({ stp, vlan: 10, ports: { 1: first, 2: second } });
const host = { type: 'host', mac: OWN, ip: '10.0.0.1/8', arp: { entries: { '10.0.0.2': station(2) } } };
const neighbours = range(16, (n) => [`10.0.0.${n + 1}`, station(n + 1)]);
const fullHost = { ...host, arp: { size: neighbours.length, entries: Object.fromEntries(neighbours) } };
const router = {
  type: 'router',
  ports: { 1: { ip: '10.0.0.1/24', mac: OWN }, 2: { ip: '10.0.1.1/24' } },
  arp: { entries: { '10.0.1.2': station(3) } },
};

const toTarget = (first, size = 64) =>
  range(TABLE - 1, (n) => ethernet(TARGET, scattered(first + n), 0x88b5, counting(size - 18)));
const ping = (size, to = '10.0.0.1') =>
  range(20, () => ethernet(OWN, station(2), 0x0800, ipv4({ from: '10.0.0.2', to }, echo(8, counting(size)))));
const asking = (askers) => askers.map((n) => arp({ sha: station(n), spa: `10.0.0.${n}`, tpa: '10.0.0.1' }));

const server = { ...host, dhcp: { from: '10.0.0.100', to: '10.0.0.115' } };
function discover(number) {
  const message = dhcp({ op: 1, chaddr: station(number), options: { 53: [1], 55: [1, 3] } });
  const addresses = { from: '0.0.0.0', to: '255.255.255.255', fromPort: 68, toPort: 67 };
  return ethernet(BROADCAST, station(number), 0x0800, udp(addresses, message));
}

/** The job, its budget, the node, and the frames that it is handed at port 1. Each must bring one frame out, or some must. */
const JOBS = [
  ['Switch 64 bytes, table full, source known', 90, fullSwitch(), toTarget(0)],
  ['Switch 64 bytes, table full, source new', 110, fullSwitch(), toTarget(TABLE)],
  ['  the same, replacing an aged entry', 110, fullSwitch({ ttl: 0 }), toTarget(TABLE)],
  ['Switch 1,518 bytes', 200, fullSwitch(), toTarget(0, 1518).slice(0, 20)],
  ['VLANs and STP, 64 bytes, access to access', 140, bridge({ vlan: 10 }, { vlan: 10 }), toTarget(0)],
  ['VLANs and STP, 64 bytes, access to trunk', 140, bridge({ vlan: 10 }, { trunk: [10] }), toTarget(0)],
  [
    'VLANs and STP, 68 bytes, trunk to access',
    140,
    bridge({ trunk: [10] }, { vlan: 10 }),
    toTarget(0).map((frame) => tagged(frame, 10)),
  ],
  ['Answer an ARP request', 70, host, asking(range(20, () => 2))],
  ['Answer an ARP request from a new asker', 100, host, asking(range(14, (n) => n + 2))],
  ['  the same, with the ARP cache full', 130, fullHost, asking(range(40, (n) => n + 100))],
  ['Answer a ping, 56 bytes', 140, host, ping(56)],
  ['Answer a ping, 1,472 bytes', 300, host, ping(1472)],
  ['Route a ping, 56 bytes', undefined, router, ping(56, '10.0.1.2')],
  ['Offer an address by DHCP, and probe it', undefined, server, range(16, discover), 'some'],
  ['Pass a BPDU on', undefined, fullSwitch({ stp }), range(10, () => bpdu({ root: `0/${station(2)}` })), 'some'],
];

/** A script that starts the node, waits for its ports to open, and then runs `body`. */
async function scriptFor(node, frames, body) {
  const network = loadScenario({ nodes: { N: node } });
  const plan = planFor(network, network.nodes[0]);
  const { code } = await bundle(
    `${PARTS_IMPORT}
    import { assemble } from 'firmware/core/assemble.js';
    import { Frame } from 'firmware/wire/frame.js';
    import { BoardPlatform } from 'boards/platform.js';
    import { Watchdog } from 'boards/watchdog.js';
    function idlePort() {
      const frame = new Frame(1522);
      let client;
      return {
        hasFcs: true,
        attach(owner) { client = owner; },
        send: (sent) => true,
        take(text) {
          frame.bytes.set(text);
          frame.size = text.length;
          client.receive(frame);
        },
      };
    }
    const ports = [idlePort(), idlePort()];
    assemble(${planSource(plan)}, new BoardPlatform([1, 2], new Watchdog()), ports, null);
    global.toPort1 = ports[0].take;
    global.toPort2 = ports[1].take;
    global.showOutput = () => ports.forEach((port) => (port.send = (frame) => !print(btoa(frame.bytes.subarray(0, frame.size)))));`,
    { prune: true, untraced: true },
  );
  const texts = frames.map((frame) => `atob("${frame.toString('base64')}")`);
  // Spanning tree empties the table while it opens the ports.
  const fromTarget = ethernet(scattered(1), TARGET);
  const lesson = node.ports?.[2].trunk ? tagged(fromTarget, 10) : fromTarget;
  const lessons = `toPort2(atob("${lesson.toString('base64')}"));frames.forEach(t=>toPort1(t))`;
  return `${code};var frames=[${texts}];
    function later(times,f){setTimeout(times?()=>later(times-1,f):f,30)}
    later(4,()=>{${node.stp ? lessons : ''};${body};clearTimeout();quit()})`;
}

async function loopsFor(node, frames, some) {
  // The second count is what going through the frames costs by itself.
  const body = `measure(()=>frames.forEach(t=>toPort1(t)));measure(()=>frames.forEach(t=>0));
    showOutput();frames.forEach(t=>toPort1(t))`;
  const { loops, output } = await profile(await scriptFor(node, frames, body));
  const out = output.split('\n').map((line) => Buffer.from(line, 'base64'));
  if ((!some && out.length !== frames.length) || !out.every(hasGoodFcs))
    throw new Error(`the job was not done: ${output}`);
  return (loops[0] - loops[1]) / frames.length;
}

async function growthOf(node, frames) {
  const body = `var usage=new Int32Array(2),n=0;usage[0]=process.memory().usage;
    for(n=0;n<${GROWTH_FRAMES};n++)toPort1(frames[n%frames.length]);usage[1]=process.memory().usage;print(usage[1]-usage[0])`;
  return Number((await runScript(await scriptFor(node, frames, body), { timeout: 600_000 })).output);
}

const rows = [];
for (const [job, budget, node, frames, some] of JOBS.filter(([name]) => new RegExp(process.argv[2] ?? '').test(name))) {
  const [loops, growth] = await Promise.all([loopsFor(node, frames, some), growthOf(node, frames)]);
  const missed = Math.round(loops) > budget || growth !== 0;
  rows.push([job, Number(loops.toFixed(1)), budget ?? '', growth, missed ? 'MISSED' : '']);
}
if (rows.some((row) => row.at(-1))) process.exitCode = 1;
console.log(table(['Job', 'loops', 'at most', 'blocks of growth', ''], rows).join('\n'));

// Puts an image that `build` made on an emulated board among ideal peers, and drives it down its deepest paths.
// The benchmark prints what that takes beside `build`'s estimates, and the tests hold the two together.
import { loadFirmware } from '../dist/host-sim/models/emulator/firmware-file.js';
import { Mailbox } from '../dist/host-sim/models/emulator/mailbox.js';
import { Alarm } from '../dist/host-sim/models/engine/engine.js';
import { loadScenario } from '../dist/host-sim/toolchain/load/scenario.js';
import { EmulatedNode } from '../dist/host-sim/sim/emulated/emulated-node.js';
import { Simulation } from '../dist/host-sim/sim/run/simulation.js';
import { queryLine } from '../dist/host-sim/device/session.js';
import { STATUS_QUERY } from '../dist/host-sim/device/status.js';
import { buildImage } from '../dist/host-sim/toolchain/image/image.js';

const HEADERS = 28;
const MAC = '02:00:00:00:01:0';

/** The options of `build` for a case: `board`, `role`, `links`, and optionally `dhcp` and `app`. */
export function optionsOf({ board, role, links, dhcp, app }) {
  const ip = { host: [dhcp ? 'dhcp' : '192.168.1.50/24'], router: ['192.168.1.50/24', '192.168.2.50/24'] }[role];
  const mac = role === 'router' ? [`${MAC}1`, `${MAC}2`] : [`${MAC}1`];
  return { board, role, link: links, ip, mac, app };
}

/** Lengths of a ping's data around every place where the drivers cut a frame up, and the longest. */
export function edgeSizes(mtu) {
  const frames = [64, 65, 96, 97, 255, 256, 257, 259, 260, 510, 511, 512, 515, 1021];
  return [...frames.map((size) => size - 46), mtu - HEADERS - 1, mtu - HEADERS].filter((data) => data <= mtu - HEADERS);
}

function scenarioFor({ board, role, links, dhcp, app }, mtu, sizes, arpSize) {
  const isBench = (link) => link === 'uart' || link === 'manchester';
  const byteTime = links.includes('manchester') ? 0.14 : links.includes('uart') ? 0.0012 : 0.00004;
  const pause = links.includes('manchester') ? 5 : links.includes('uart') ? 0.6 : 0.1;
  /** Seconds for so many frames, one after another. */
  const timeFor = (frames, size = 64) => frames * (pause + (size + 50) * byteTime);

  const far = role === 'router' ? { ip: '192.168.2.1/24', gateway: '192.168.2.50' } : { ip: '192.168.1.3/24' };
  const gateway = role === 'router' ? '192.168.1.50' : undefined;
  const nodes = {
    board: { type: role, board, mtu, nic: links.find((link) => !isBench(link)) },
    near: { type: 'host', ip: '192.168.1.2/24', gateway },
    stranger: { type: 'host', ip: '192.168.1.9/24', gateway },
    ...(role !== 'host' && { far: { type: 'host', ...far } }),
    // The readings app sends to this address.
    ...(app && { server: { type: 'host', ip: '192.168.1.1/24' } }),
    ...(dhcp && {
      server: {
        type: 'router',
        ports: { 1: { ip: '192.168.1.1/24', dhcp: { from: '192.168.1.50', to: '192.168.1.50' } } },
      },
    }),
    ...(!isBench(links[0]) && { lan: { type: 'switch' } }),
  };
  if (role === 'router')
    nodes.board.ports = { 1: { ip: '192.168.1.50/24', mac: `${MAC}1` }, 2: { ip: '192.168.2.50/24', mac: `${MAC}2` } };
  else Object.assign(nodes.board, { mac: `${MAC}1` }, role === 'host' && { ip: dhcp ? 'dhcp' : '192.168.1.50/24' });
  const join = (ends, link) => (isBench(link) ? { bus: ends, phy: link } : { cable: ends });
  const first = ['board.1', 'near', 'stranger', ...(dhcp || app ? ['server.1'] : [])];
  const wires = [
    ...(isBench(links[0]) ? [join(first, links[0])] : first.map((end) => join([end, 'lan'], links[0]))),
    ...(role === 'host' ? [] : [join(['board.2', 'far'], links[1])]),
  ];

  const target = role === 'host' ? '192.168.1.50' : far.ip.split('/')[0];
  const traffic = [];
  const mustArrive = [];
  let now = dhcp ? 12 + timeFor(8, 350) : 4;
  const offer = (item, time, isChecked) => {
    if (isChecked) mustArrive.push(traffic.length);
    traffic.push({ ...item, at: `${now.toFixed(3)}s` });
    now += time;
  };
  const ping = (data, frames = 4) =>
    offer({ from: 'near', to: target, ping: 1, data, timeout: '9999s' }, timeFor(frames, data), true);
  const hops = role === 'host' ? 1 : 2;

  // With the ARP cache full, asking for a station takes the board deepest.
  for (let station = 0; station < arpSize; station++) {
    offer({ from: 'stranger', frame: arpReply(`${MAC}1`, 100 + station) }, timeFor(0.6));
  }
  const deepestFrom = traffic.length;
  // A broadcast ping and a datagram for a closed port, each from a station that the board must first ask for.
  offer({ from: 'stranger', to: '192.168.1.255', ping: 1, data: 18, timeout: '9999s' }, timeFor(8));
  offer({ from: 'stranger', frame: datagram(`${MAC}1`, [1, 77], [1, 50], 64) }, timeFor(3) + 1);
  // A packet whose time runs out is a router's deepest path.
  if (role === 'router') offer({ from: 'far', frame: datagram(`${MAC}2`, [2, 77], [1, 2], 1) }, timeFor(3) + 4);
  ping(18, 4 * hops);
  for (const data of sizes) ping(data, 2 * hops);
  const queryAt = now;
  const longest = sizes.at(-1) + HEADERS + 18;
  now += 1;
  offer(
    { from: 'near', to: 'broadcast', send: isBench(links[0]) ? 2 : 200, size: longest },
    isBench(links[0]) ? timeFor(3 * hops, longest) : 4 + timeFor(20 * links.some(isBench), longest),
  );
  ping(18, 4 * hops);
  ping(sizes.at(-1), 2 * hops);
  const scenario = JSON.parse(
    JSON.stringify({ nodes, links: wires, traffic, duration: `${(now + 1 + timeFor(4)).toFixed(3)}s` }),
  );
  return { scenario, mustArrive, queryAt, deepestFrom };
}

/** A frame with an empty datagram for port 9. The addresses are in 192.168.0.0/16, and nobody has the sender's. */
function datagram(mac, from, to, ttl) {
  const header = Buffer.from([0x45, 0, 0, 28, 0, 0, 0, 0, ttl, 17, 0, 0, 192, 168, ...from, 192, 168, ...to]);
  const sum = header.reduce((total, byte, at) => total + (at % 2 ? byte : byte << 8), 0);
  header.writeUInt16BE(0xffff - (sum % 0xffff), 10);
  return `${mac.replaceAll(':', '')} 060000000077 0800 ${header.toString('hex')} 00090009 00080000`;
}

/** An ARP reply to 192.168.1.50 from a station that is not there. */
function arpReply(mac, station) {
  const [to, last] = [mac.replaceAll(':', ''), station.toString(16)];
  return `${to} 0600000000${last} 0806 0001 0800 0604 0002 0600000000${last} c0a801${last} ${to} c0a80132`;
}

/** Takes so many of Espruino's blocks away, in a variable `z`. */
const ballast = (blocks) =>
  `((f,n)=>{n=f()-${blocks};if(f()>n)global.z=[];while(f()>n+40)z.push(new ArrayBuffer(10*Math.min(400,f()-n-20)));` +
  'while(f()>n)z.push(0)})(()=>process.memory().free)';

/**
 * Runs a case. `sizes` gives the pings' lengths for an MTU. Espruino is left only the blocks that `build` says the
 * image needs, so that too low an estimate runs out of memory.
 */
export async function exercise(what, sizes = edgeSizes) {
  const image = await buildImage(optionsOf(what));
  const mtu = image.plan.capacity - 22;
  const arpSize = image.plan.node.settings.ports?.[0].arp.size ?? 0;
  const { scenario, mustArrive, queryAt, deepestFrom } = scenarioFor(what, mtu, sizes(mtu), arpSize);
  const firmware = loadFirmware(what.board);
  const network = loadScenario(scenario);
  const target = { ...image.target, network, node: network.nodes[0] };
  const simulation = new Simulation(network, {}, (world, node) =>
    node === target.node ? new EmulatedNode(world, { target, firmware, image }) : undefined,
  );
  const { world } = simulation;
  const [node] = world.nodes;
  const run = simulation.start();
  const { board } = node;
  const total = target.board.memory.blocks;
  node.type(ballast(total - image.blocks - image.workingBlocks));
  // With its interrupt lost, a frame is found by the driver's periodic check, which is one call deeper.
  const interrupt = board.chip.pins.get(target.connections[0].pins.int);
  if (interrupt) {
    world.engine.at(
      new Alarm(() => (interrupt.drive = () => {})),
      Number.parseFloat(scenario.traffic[deepestFrom].at) * 1e9,
    );
    world.engine.at(
      new Alarm(() => delete interrupt.drive),
      Number.parseFloat(scenario.traffic[deepestFrom + 2].at) * 1e9,
    );
  }
  world.engine.at(new Alarm(() => node.type(queryLine('0000001', STATUS_QUERY))), queryAt * 1e9);
  while (run.advance());
  const report = simulation.finish();
  const { stackFree, errors } = report.nodes.board.board;
  const inQuery = `delete global.z;${queryLine('0000002', Mailbox.post('process.memory().free'))}`;
  const blocksFree = errors.length > 0 ? 0 : Number(board.inspect(inQuery)[0]);
  return {
    image,
    mtu,
    board,
    report,
    errors,
    stack: board.chip.stackSize - stackFree,
    blocks: total - blocksFree,
    lost: mustArrive.filter((item) => report.traffic[item].delivered === 0).map((item) => scenario.traffic[item]),
    statusRows: world.lines.filter(({ text }) => text.includes('<<0000001')).length,
  };
}

// What a ping through each SPI driver costs on the real interpreter, in loops.
// A simulated board is pinged; its inputs and its chip's replies are then replayed through the Espruino adapters.
// Usage: node bench/drivers.js
import { assemble } from '../dist/firmware/core/assemble.js';
import { bundle } from '../dist/host-sim/toolchain/bundle/bundle.js';
import { PARTS_IMPORT, planSource } from '../dist/host-sim/toolchain/bundle/plan-source.js';
import { loadScenario } from '../dist/host-sim/toolchain/load/scenario.js';
import { Simulation } from '../dist/host-sim/sim/run/simulation.js';
import { profile } from './profiler.js';

const PING_BUDGET = 350;
/** The idle loop's own work for one event, which a replay leaves out. */
const IDLE_LOOP = 4;
const ROOM_BYTES = 120_000;
const TRIAL_SENDS = 20;
const FRAME_READS = ['getFrame', 'getFrameAt'];
const PINGS = 2;
/** The second timer that a driver makes. */
const CHECK_TIMER = 1;

/** Each job has a second to itself. */
const JOBS = { 2: 'ping, 56 bytes', 3: 'ping, 1,472 bytes', 4: 'idle second' };

const scenario = (nic, board) => ({
  duration: '5s',
  nodes: { pc: { type: 'host' }, board: { type: 'host', board, nic } },
  links: [{ cable: ['pc', 'board'] }],
  traffic: [
    { from: 'pc', to: 'board', ping: 1, at: '1.1s' },
    { from: 'pc', to: 'board', ping: PINGS, every: '370ms', at: '2.1s' },
    { from: 'pc', to: 'board', ping: PINGS, every: '370ms', at: '3.1s', data: 1472 },
  ],
});

/** Every handler that the board ran, with what its chip and its clock answered. */
function record(nic, board) {
  const simulation = new Simulation(loadScenario(scenario(nic, board)));
  const recording = { handlers: [] };
  simulation.world.assemble = (node, platform, hardware) => {
    if (node.spec.name !== 'board') return assemble(node.plan, platform, hardware, node);
    const handler = tap(node, platform, hardware[0], recording);
    return handler('start', () => assemble(node.plan, platform, hardware, node));
  };
  const { sent, received } = simulation.run().nodes.board;
  return { ...recording, counters: [sent, received] };
}

/** Calls `after` with each result of a method and its arguments. */
function spy(object, name, after) {
  const method = object[name].bind(object);
  object[name] = (...args) => {
    const result = method(...args);
    after(result, ...args);
    return result;
  };
}

function tap({ processor, plan }, platform, spi, recording) {
  Object.assign(recording, { plan, seed: platform.seed, hasInterrupt: spi.hasInterrupt });
  const blank = () => ({ replies: [], times: [], transfers: 0, hasFrame: false, low: false });
  let [current, reply, timers] = [blank(), [], 0];
  const handler = (source, run) => {
    const result = run();
    recording.handlers.push({ ...current, source, second: Math.floor(processor.engine.now / 1e9) });
    current = blank();
    return result;
  };
  spy(platform, 'now', (time) => current.times.push(time));
  spy(spi.chip, 'select', () => ((reply = []), current.transfers++));
  spy(spi.chip, 'exchange', (byte) => reply.push(byte));
  for (const name of ['get', 'getAfterDummy', 'getAt', 'getPairAt', ...FRAME_READS])
    spy(spi, name, () => current.replies.push(reply));
  for (const name of FRAME_READS) spy(spi, name, () => (current.hasFrame = true));
  spy(spi, 'interrupting', (low) => (current.low = low));
  const [timer, watch] = [platform.timer.bind(platform), spi.watch.bind(spi)];
  platform.timer = (onExpiry) => {
    const index = timers++;
    return timer(() => handler(index, onExpiry));
  };
  spi.watch = (onInterrupt) => watch(() => handler('edge', onInterrupt));
  return handler;
}

function replayEntry({ plan, seed, hasInterrupt }) {
  return `${PARTS_IMPORT}
    import { assemble } from 'firmware/core/assemble.js';
    import { BoardPlatform } from 'boards/platform.js';
    import { Watchdog } from 'boards/watchdog.js';
    import { EspruinoSpi } from 'boards/spi.js';
    const watchdog = new Watchdog(), platform = new BoardPlatform([${seed}], watchdog), make = platform.timer.bind(platform), timers = [];
    platform.timer = (onExpiry) => timers[timers.push(make(onExpiry)) - 1];
    let runtime;
    global.begin = () => {
      const spi = new EspruinoSpi(BUS, D1, ${hasInterrupt ? 'INT' : 'null'}, 1522, watchdog);
      runtime = assemble(${planSource(plan)}, platform, [spi], null).runtime;
    };
    global.dueTimer = (index) => (clearTimeout(timers[index].id), timers[index].fire);
    global.counted = () => [runtime.sent, runtime.received];`;
}

/**
 * `E.toUint8Array` stands in for the SPI's own work: like that, it walks its arguments and fills a new array.
 * The script around it in `send` is measured first, and taken off later.
 * The Linux build enlarges its store only when it is full, and collects garbage several times for a long frame until
 * then. So it is first made to grow, and has room as a board has.
 */
function replayScript(image, { handlers }) {
  const calls = handlers.map(({ source, replies, times, low }) => {
    const run = source === 'start' ? 'begin' : source === 'edge' ? 'EDGE' : `dueTimer(${source})`;
    const bytes = replies.map((reply) => `E.toUint8Array(atob("${Buffer.from(reply).toString('base64')}"))`);
    return `R=[${bytes}];T=[${times.map((time) => `${time}.5/1e9`)}];L=${!low};measure(${run})`;
  });
  const sends = (name) =>
    `var F=BUS.${name}.bind(BUS);measure(function(){for(var i=0;i<${TRIAL_SENDS};i++)F([1,2],D1)})`;
  return `new Uint8Array(${ROOM_BYTES});process.memory();
    var R,T=[0],L,EDGE,getTime,setWatch=f=>EDGE=f;getTime=()=>T.shift();
    var BUS={write:E.toUint8Array,send:d=>(E.toUint8Array(d),R.shift())},INT={mode:E.toString,read:()=>L};
    ${image};
    ${sends('write')};R=[];${sends('send')};
    ${calls.join(';\n')};print(JSON.stringify(counted()));clearTimeout();quit()`;
}

/** The loops that each handler takes. */
async function measure(recording) {
  const { code } = await bundle(replayEntry(recording), {
    prune: true,
    untraced: true,
    keep: ['begin', 'dueTimer', 'counted'],
  });
  const { loops, output } = await profile(replayScript(code, recording));
  if (output !== JSON.stringify(recording.counters)) throw new Error(`the replay went astray: ${output.slice(0, 600)}`);
  const [native, scripted, ...costs] = loops;
  const script = (scripted - native) / TRIAL_SENDS;
  return costs.map((cost, index) => IDLE_LOOP + cost - script * recording.handlers[index].replies.length);
}

const total = (handlers, field, share) => Math.round(handlers.reduce((sum, each) => sum + each[field], 0) / share);

/** The handlers that pings caused, and how many pings that was. Checks and empty polls would have run anyway. */
function ofPings(handlers, hasInterrupt) {
  const own = handlers.filter(({ source, hasFrame }) => source !== CHECK_TIMER && (hasFrame || hasInterrupt));
  return [own, own.filter(({ hasFrame }) => hasFrame).length];
}

export async function driverCosts(nic, board) {
  const recording = record(nic, board);
  const costs = await measure(recording);
  const handlers = recording.handlers.map((handler, index) => ({ ...handler, loops: costs[index] }));
  return Object.entries(JOBS).map(([second, job]) => {
    const within = handlers.filter((handler) => handler.second === Number(second));
    const [own, share] = job.startsWith('idle') ? [within, 1] : ofPings(within, recording.hasInterrupt);
    const [transfers, loops] = ['transfers', 'loops'].map((field) => total(own, field, share));
    return { driver: `${nic}, ${recording.hasInterrupt ? 'interrupt' : 'polled'}`, job, transfers, loops };
  });
}

const rows = [];
for (const nic of ['enc28j60', 'w5500'])
  for (const board of ['pico', 'puck']) rows.push(...(await driverCosts(nic, board)));
console.table(rows);
if (rows.some(({ job, loops }) => job === JOBS[2] && loops > PING_BUDGET)) {
  console.error(`a ping takes more than ${PING_BUDGET} loops`);
  process.exitCode = 1;
}

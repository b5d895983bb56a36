// What each handler of the bench drivers costs on the real interpreter, beside what the board model charges for it.
// A simulated Pico answers pings among collisions; its inputs are then replayed through the Espruino adapters.
// Usage: node bench/bus.js
import { assemble } from '../dist/firmware/core/assemble.js';
import { LONGEST_HANDLER } from '../dist/host-sim/scenario/bench-wire/costs.js';
import { bundle } from '../dist/host-sim/toolchain/bundle/bundle.js';
import { PARTS_IMPORT, planSource } from '../dist/host-sim/toolchain/bundle/plan-source.js';
import { loadScenario } from '../dist/host-sim/toolchain/load/scenario.js';
import { Simulation } from '../dist/host-sim/sim/run/simulation.js';
import { profile } from './profiler.js';

/** The idle loop's own work for one event, which a replay leaves out. */
const IDLE_LOOP = 4;
/** Counting is slow, so of handlers that are charged alike only the first few are measured, and then one in so many. */
const [SAMPLES, SAMPLE_STEP] = [12, 37];
/** An edge that breaks the Manchester code costs this much more than a good one, and the model cannot tell them apart. */
const SLACK = 10;

const scenario = (phy, largest) => ({
  nodes: { a: { type: 'host', board: 'pico' }, b: { type: 'host', board: 'pico' }, c: { type: 'host', board: 'pico' } },
  links: [{ bus: ['a', 'b', 'c'], phy }],
  traffic: [
    { from: 'a', to: 'b', ping: 1, data: largest },
    ...(phy === 'uart' ? [{ from: ['a', 'c'], to: 'b', ping: 3, every: 0, at: '5s' }] : []),
    { from: 'c', to: 'a', send: 2 },
  ],
});

/** Every handler that node b ran, as `{ kind, argument, loops }`, and every answer that its clock gave. */
function record(phy, largest) {
  const simulation = new Simulation(loadScenario(scenario(phy, largest)));
  const recording = { handlers: [], times: [] };
  simulation.world.assemble = (node, platform, hardware) => {
    if (node.spec.name === 'b') tap(node, platform, hardware[0], recording);
    return assemble(node.plan, platform, hardware, node);
  };
  const { sent, received, collisions } = simulation.run().nodes.b;
  return { ...recording, counters: [sent, received, collisions] };
}

function tap({ processor, plan }, platform, hardware, recording) {
  Object.assign(recording, { plan, seed: platform.seed });
  const { now, timer } = Object.getPrototypeOf(platform);
  const { attach } = Object.getPrototypeOf(hardware);
  const spendLoops = processor.spendLoops.bind(processor);
  const seen = new Map();
  let [charged, timers] = [0, 0];
  const handler = (kind, argument, run) => {
    run();
    const alike = `${kind} ${Math.round(charged)}`;
    seen.set(alike, (seen.get(alike) ?? 0) + 1);
    const sampled = seen.get(alike) <= SAMPLES || seen.get(alike) % SAMPLE_STEP === 0;
    recording.handlers.push({ kind, argument, loops: charged, sampled });
    charged = 0;
  };
  processor.spendLoops = (loops) => {
    charged += loops;
    spendLoops(loops);
  };
  platform.now = () => recording.times[recording.times.push(now.call(platform)) - 1];
  platform.timer = (onExpiry) => {
    const index = timers++;
    return timer.call(platform, () => handler('timer', index, onExpiry));
  };
  hardware.attach = (listener, half) => {
    const arrived = (count) => handler('data', Buffer.from(hardware.chunk), () => listener.arrived(count));
    const rose = (interval) => handler('rise', interval, () => listener.rose(interval));
    attach.call(hardware, { arrived, rose }, half);
  };
}

function replayEntry(phy, { plan, seed }) {
  const adapter =
    phy === 'uart' ? 'new EspruinoUart(PORT, LAMPS, watchdog)' : 'new EspruinoBusPin(D4, D5, LAMPS, watchdog)';
  return `${PARTS_IMPORT}
    import { assemble } from 'firmware/core/assemble.js';
    import { BoardPlatform } from 'boards/platform.js';
    import { Watchdog } from 'boards/watchdog.js';
    import { EspruinoBusPin, EspruinoUart } from 'boards/bench.js';
    const watchdog = new Watchdog(), platform = new BoardPlatform([${seed}], watchdog), make = platform.timer.bind(platform), timers = [];
    platform.timer = (onExpiry) => timers[timers.push(make(onExpiry)) - 1];
    const runtime = assemble(${planSource(plan)}, platform, [${adapter}], null).runtime;
    global.dueTimer = (index) => (clearTimeout(timers[index].id), timers[index].fire);
    global.finalCounts = () => [runtime.sent, runtime.received, runtime.collisions];`;
}

/** Native calls stand in for the hardware. */
function replayScript(image, { handlers, times }) {
  let stamp = 0;
  const calls = handlers.map(({ kind, argument, sampled }) => {
    const how = sampled ? 'run' : 'skip';
    if (kind === 'timer') return `${how}(dueTimer(${argument}))`;
    if (kind === 'data') return `${how}(handler,atob("${argument.toString('base64')}"))`;
    return `${how}(handler,{time:${(stamp += argument)}/1e9})`;
  });
  return `var getTime,T=new Float64Array([0,${times.map((time) => time + 0.5)}]),N=0,handler;
    getTime=()=>T[N++]/1e9;
    var LAMPS=['D1','D2','D3'],PORT={write:E.toString,on:(_,f)=>handler=f},setWatch=f=>handler=f,digitalPulse=E.toString;
    ${image};
    function skip(f,a){f(a)}
    function run(f,a){measure(function(){f(a)})}
    ${calls.join(';\n')};print(JSON.stringify(finalCounts()));quit()`;
}

async function measure(phy, recording) {
  const { code } = await bundle(replayEntry(phy, recording), { untraced: true });
  const { loops, output } = await profile(replayScript(code, recording));
  if (output !== JSON.stringify(recording.counters)) throw new Error(`the replay went astray: ${output.slice(0, 300)}`);
  return loops.map((cost) => IDLE_LOOP + cost);
}

const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

/** A row for each kind of handler. `short` is the most by which one of them is undercharged. */
async function busCosts(phy, largest) {
  const recording = record(phy, largest);
  const costs = await measure(phy, recording);
  const handlers = recording.handlers
    .filter(({ sampled }) => sampled)
    .map((handler, index) => ({ ...handler, cost: costs[index] }));
  return [...new Set(handlers.map(({ kind }) => kind))].map((kind) => {
    const own = handlers.filter((handler) => handler.kind === kind);
    return {
      handler: `${phy} ${kind}`,
      calls: own.length,
      mean: Math.round(sum(own.map(({ cost }) => cost)) / own.length),
      charged: Math.round(sum(own.map(({ loops }) => loops)) / own.length),
      longest: Math.round(Math.max(...own.map(({ cost }) => cost))),
      short: Math.ceil(Math.max(0, ...own.map(({ loops, cost }) => cost - loops))),
    };
  });
}

const rows = [...(await busCosts('uart', 1472)), ...(await busCosts('manchester', 18))];
console.table(rows);
if (rows.some(({ mean, charged, short, longest }) => charged < mean || short > SLACK || longest > LONGEST_HANDLER)) {
  console.error('the model charges less than a handler costs: raise host-sim/scenario/bench-wire/costs.ts');
  process.exitCode = 1;
}

// How fast the emulator runs, and how its count of cycles compares with the speeds that Espruino publishes.
// Usage: node bench/emulator.js
import { EMULATED_BOARDS, loadFirmware } from '../dist/host-sim/models/emulator/firmware-file.js';
import { Mailbox } from '../dist/host-sim/models/emulator/mailbox.js';
import { VirtualBoard } from '../dist/host-sim/models/emulator/virtual-board.js';
import { loadScenario } from '../dist/host-sim/toolchain/load/scenario.js';
import { emulatedSimulation } from '../dist/host-sim/sim/run/emulation.js';
import { table } from '../dist/host-sim/util/table.js';

/** Millions of instructions a second. */
const LEAST_SPEED = 25;
const PASSES = 2000;

/** The body of a loop, the board to run it on, and the passes a second that Espruino's pages and forum give. */
const PUBLISHED = [
  ['', 'original', 3600],
  ['digitalWrite(A0,1);digitalWrite(A0,0)', 'original', 1400],
  ['A0.set();A0.reset()', 'original', 4000],
];

function passesPerSecond(name, body) {
  const board = new VirtualBoard(loadFirmware(name), [1]);
  board.start('0');
  const loop = `t=getTime();for(var i=0;i<${PASSES};i++){${body}}t=getTime()-t`;
  return Math.round(PASSES / Number(board.run(`${loop};${Mailbox.post('t')}`)[0]));
}

/** Runs a host for so many seconds, and gives its instructions and the real seconds that they took. */
async function timed(board, seconds, traffic) {
  const nodes = { B: { type: 'host', board, nic: 'w5500' }, PC: { type: 'host' } };
  const scenario = { nodes, links: [{ cable: ['B', 'PC'] }], traffic, duration: `${seconds}s` };
  const simulation = await emulatedSimulation(loadScenario(scenario), {});
  const run = simulation.start();
  const { chip } = simulation.world.nodes[0].board;
  const [before, start] = [chip.instructions, performance.now()];
  while (run.advance());
  return { instructions: chip.instructions - before, time: (performance.now() - start) / 1000 };
}

async function speedOf(board) {
  const busy = await timed(board, 11, [{ from: 'PC', to: 'B', ping: 100, at: '1s', every: '100ms' }]);
  return busy.instructions / busy.time / 1e6;
}

const rows = [];
for (const board of EMULATED_BOARDS) {
  // During the first run, Node is still compiling the translated code. The second finds it compiled.
  const [cold, warm] = [await speedOf(board), await speedOf(board)];
  const idle = await timed(board, 30, []);
  if (warm < LEAST_SPEED) process.exitCode = 1;
  const loop = Math.round(1e6 / passesPerSecond(board, ''));
  rows.push([board, loop, cold.toFixed(0), warm.toFixed(0), (30 / idle.time).toFixed(0)]);
}
const heads = [
  'board',
  'empty loop, µs',
  'million instructions/s, at first',
  `then (${LEAST_SPEED} or more)`,
  'idle host, × real time',
];
console.log(table(heads, rows).join('\n'), '\n');

const gaps = PUBLISHED.map(([body, board, published]) => {
  const emulated = passesPerSecond(board, body);
  return [body || 'nothing', board, published, emulated, (emulated / published).toFixed(2)];
});
console.log(table(['in the loop', 'board', 'published, passes/s', 'emulated', 'ratio'], gaps).join('\n'));

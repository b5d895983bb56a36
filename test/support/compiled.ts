import { NativeVerifier } from '../../host-sim/sim/verify/native/native-verifier.js';
import { Simulation } from '../../host-sim/sim/run/simulation.js';
import { loadScenario } from '../../host-sim/toolchain/load/scenario.js';
import { Lockstep } from '../../host-sim/sim/verify/native/lockstep.js';
import { compileForReplay, replayCode } from '../../host-sim/sim/verify/native/replay-code.js';
import { lacks } from './outside.js';
import { rig } from './rig.js';

export const lacksCompiler = () => lacks('arm-none-eabi-gcc');

/** Runs a scenario with the compiled code of its nodes beside them, whether or not a board could run it. */
export async function compareCompiled(scenario, options = {}) {
  const simulation = new Simulation({ ...loadScenario(scenario, options), expect: {} });
  const { world } = simulation;
  const verifier = await NativeVerifier.of(options.choose?.(world.nodes) ?? world.nodes);
  const { assemble } = world;
  world.assemble = (node, ...rest) => (verifier.has(node) ? verifier.assemble(node, ...rest) : assemble(node, ...rest));
  for (const run = simulation.start(); run.advance(););
  return verifier.finish();
}

/** The rig of one node, with its compiled code beside it. `alter` may change the C. */
export async function compiledRig(settings, { alter = (c) => c, ...options } = {}) {
  const { plan } = rig(settings, options);
  const source = compileForReplay(
    plan,
    plan.ports.map(() => ({ hasFcs: true })),
    1600,
  );
  const lockstep = new Lockstep(await replayCode({ ...source, c: alter(source.c) }), [7, 11], { now: 0 });
  const node = rig(settings, { ...options, start: (...given) => lockstep.witness.assemble(...given) });
  lockstep.startUp();
  lockstep.witness.watchTraffic(node.firmware);
  return { ...node, lockstep, finish: () => (lockstep.finish(node.firmware), lockstep.mismatch) };
}

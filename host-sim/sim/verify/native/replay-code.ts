import type { Plan } from '../../../../firmware/core/assemble.js';
import { PARTS_IMPORT, assemblySource } from '../../../toolchain/bundle/plan-source.js';
import { compile, type Compiled } from '../../../toolchain/compiler/compile.js';
import { toThumb } from '../../../toolchain/compiler/gcc.js';
import type { HardwareFacts } from '../../../toolchain/image/assemble-alone.js';
import { REPLAY_NATIVES, sampleBoards, wholeSource } from '../../../toolchain/compiler/natives.js';

export interface ReplaySource extends Compiled {
  readonly plan: Plan;
  readonly ports: readonly HardwareFacts[];
}

export interface ReplayCode extends ReplaySource {
  readonly bytes: Buffer;
}

/** A node as C, on hardware that the verifier plays. `capacity` is that of the frames that it will be lent. */
export function compileForReplay(plan: Plan, ports: readonly HardwareFacts[], capacity: number): ReplaySource {
  const facts = JSON.stringify(ports.map(({ hasFcs, hasInterrupt }) => [!!hasFcs, !!hasInterrupt]));
  const entry = `${PARTS_IMPORT}
    import { Runtime } from 'firmware/core/runtime.js';
    import { Replay } from 'boards/native/replay.js';
    const replay = new Replay(UNKNOWN, ${facts}, ${capacity});
    ${assemblySource(
      plan,
      'replay',
      ports.map((_, port) => `replay.hardware[${port}]`),
    )}
    export const firmware = { runtime, layers, node, services };
    replay.connect(firmware);
    export function input() {
      replay.takeInputs();
    }`;
  return { ...compile(entry, { natives: REPLAY_NATIVES, boards: sampleBoards(2) }), plan, ports };
}

export async function replayCode(compiled: ReplaySource): Promise<ReplayCode> {
  return { ...compiled, bytes: await toThumb(wholeSource({}, ['replay'], compiled.c, 'replay-entry')) };
}

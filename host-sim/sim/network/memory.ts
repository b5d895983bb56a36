import type { Plan } from '../../../firmware/core/assemble.js';
import type { NetworkSpec } from '../../scenario/model.js';
import { LIMITS } from '../../scenario/schema/limits.js';

/** What Node keeps beside a buffer's bytes: its views and their headers. */
const FRAME_OVERHEAD = 700;
const ENTRY_BYTES = 32;

/** Refuses buffers and tables that would exhaust the machine, before any is made. */
export function checkMemory(network: NetworkSpec, plans: readonly Plan[]): void {
  let bytes = 0;
  for (const { capacity, node } of plans) {
    const sizes = node.settings as { buffers: number; table?: number; ports?: { arp?: { size: number } }[] };
    const entries = (sizes.table ?? 0) + (sizes.ports ?? []).reduce((sum, port) => sum + (port.arp?.size ?? 0), 0);
    bytes += sizes.buffers * (capacity + FRAME_OVERHEAD) + entries * ENTRY_BYTES;
  }
  if (bytes <= LIMITS.memory) return;
  const [needed, limit] = [bytes, LIMITS.memory].map((amount) => (amount / 1024 ** 3).toFixed(1));
  network.refuse(
    ['nodes'],
    `buffers and tables need ${needed} GB, and the limit is ${limit} GB: lower "buffers" or "count"`,
  );
}

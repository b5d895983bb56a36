import { describe, expect, it } from 'vitest';
import { buildImage } from '../../../../host-sim/toolchain/image/image.js';
import { estimateBlocks, measureBlocks } from '../../../../host-sim/toolchain/image/memory.js';
import { lacksInterpreter } from '../../../support/outside.js';

describe.skipIf(lacksInterpreter())('the memory estimate', () => {
  it.each([
    { link: ['enc28j60'] },
    { link: ['w5500'] },
    { role: 'switch', link: ['enc28j60,w5500'] },
    { role: 'router', link: ['w5500,w5500'], ip: ['10.1.0.1/24,10.2.0.1/24'] },
    { link: ['enc28j60'], ip: ['dhcp'] },
    { role: 'sniffer', link: ['w5500'] },
  ])('is within 5 % of what the real interpreter holds for %j', async (options) => {
    const { plan, code } = await buildImage({ board: 'pico', ...options });
    const { blocks: measured, blockSize } = await measureBlocks(code);
    const estimated = estimateBlocks(plan, code, blockSize);
    expect(Math.abs(estimated / measured - 1)).toBeLessThan(0.05);
  });
});

// The size of each kind of image for a Pico, and its memory: estimated, and checked on the real interpreter.
// Usage: node bench/images.js
import { join } from 'node:path';
import { buildImage } from '../dist/host-sim/toolchain/image/image.js';
import { estimateBlocks, measureBlocks } from '../dist/host-sim/toolchain/image/memory.js';
import { table } from '../dist/host-sim/util/table.js';

const here = (file) => join(import.meta.dirname, file);

const IMAGES = {
  'host, enc28j60': { link: ['enc28j60'] },
  'host, w5500': { link: ['w5500'] },
  'host, enc28j60, DHCP': { link: ['enc28j60'], ip: ['dhcp'] },
  'host, enc28j60, UDP app': { link: ['enc28j60'], app: here('../examples/apps/readings.js') },
  'host, uart': { link: ['uart'] },
  'switch, both chips': { role: 'switch', link: ['enc28j60,w5500'] },
  'switch, VLANs and STP': { file: here('managed-switch.yaml'), node: 'S' },
  'router, both chips': { role: 'router', link: ['enc28j60,w5500'], ip: ['10.1.0.1/24,10.2.0.1/24'] },
  'sniffer, enc28j60': { role: 'sniffer', link: ['enc28j60'] },
};

const rows = [];
for (const [name, options] of Object.entries(IMAGES)) {
  const { target, plan, code, blocks } = await buildImage({ board: 'pico', ...options });
  const linux = await measureBlocks(code);
  const share = Math.round((100 * blocks) / target.board.memory.blocks);
  rows.push([name, code.length, blocks, share, estimateBlocks(plan, code, linux.blockSize), linux.blocks]);
}
console.log(table(['image', 'bytes', 'Pico blocks', '%', 'Linux, estimated', 'Linux, measured'], rows).join('\n'));

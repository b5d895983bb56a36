// Each kind of image: its size, and the memory and stack that `build` estimates beside what the emulator shows.
// Usage: node bench/images.js
import { join } from 'node:path';
import { table } from '../dist/host-sim/util/table.js';
import { exercise } from './exercise.js';

const app = join(import.meta.dirname, '../examples/apps/readings.js');

const IMAGES = {
  'host, enc28j60': { links: ['enc28j60'] },
  'host, w5500': { links: ['w5500'] },
  'host, enc28j60, DHCP': { links: ['enc28j60'], dhcp: true },
  'host, enc28j60, UDP app': { links: ['enc28j60'], app },
  'host, uart': { links: ['uart'] },
  'switch, both chips': { role: 'switch', links: ['enc28j60', 'w5500'] },
  'router, both chips': { role: 'router', links: ['enc28j60', 'w5500'] },
  ...Object.fromEntries(
    ['wifi', 'original', 'mdbt42q', 'puck'].map((board) => [
      'host, enc28j60 on ' + board,
      { board, links: ['enc28j60'] },
    ]),
  ),
};

const rows = [];
for (const [name, what] of Object.entries(IMAGES)) {
  const { image, blocks, stack } = await exercise({ board: 'pico', role: 'host', ...what }, (mtu) => [mtu - 28]);
  rows.push([name, image.code.length, image.blocks, image.workingBlocks, blocks, image.stack, stack]);
}
const heads = ['image, for a Pico', 'bytes', 'blocks', 'to work in', 'emulated, in a query', 'stack', 'emulated'];
console.log(table(heads, rows).join('\n'));

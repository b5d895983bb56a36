import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { BOARDS } from '../../../../boards/profiles.js';
import { buildImage } from '../../../../host-sim/toolchain/image/image.js';
import { root, scratchFolder } from '../../../support/outside.js';

const HOST = { board: 'pico', link: ['enc28j60'] };

function saved(name, text) {
  const file = join(scratchFolder(), name);
  writeFileSync(file, text);
  return file;
}

it('refuses with the numbers an image that is too large for the storage or for the memory', async () => {
  const app = saved('app.js', `net.log('${'x'.repeat(5000)}');`);
  await expect(buildImage({ ...HOST, board: 'original', app })).rejects.toThrow(/is 2\d,\d+ bytes.* has 20,480 bytes/);
  const file = saved(
    'big.yaml',
    'nodes: { S: { type: switch, board: pico, nic: w5500, buffers: 32 }, H: { type: hub } }\nlinks: [{ cable: [S, H] }]',
  );
  await expect(buildImage({ file })).rejects.toThrow(/needs about [56],\d+ blocks of memory.* has 5,100/);
});

it('refuses a Pico host with 24 buffers, and an app whose calls are too deep for the stack', async () => {
  const file = saved(
    'many.yaml',
    'nodes: { A: { type: host, board: pico, nic: w5500, buffers: 24 }, H: { type: hub } }\nlinks: [{ cable: [A, H] }]',
  );
  await expect(buildImage({ file })).rejects.toThrow(/blocks of memory and \d+ more to work in/);
  const app = saved('deep.js', `net.log(${'Math.abs('.repeat(80)}getTime()${')'.repeat(80)});`);
  await expect(buildImage({ ...HOST, app })).rejects.toThrow(/bytes of stack .* nest less deeply/);
});

describe('sizes', () => {
  it.each([
    ['a host', 20, { link: ['enc28j60'] }],
    ['a host', 20, { link: ['w5500'] }],
    ['a switch', 28, { role: 'switch', link: ['enc28j60,w5500'] }],
  ])('%s is at most %i KB and 60 % of a Pico with %j', async (_, kilobytes, options) => {
    const { code, blocks } = await buildImage({ board: 'pico', ...options });
    expect(code.length).toBeLessThanOrEqual(kilobytes * 1000);
    expect(blocks).toBeLessThanOrEqual(0.6 * BOARDS.pico.memory.blocks);
  });

  it('a switch with VLANs and spanning tree is at most 36 KB', async () => {
    const file = join(root, 'bench/managed-switch.yaml');
    expect((await buildImage({ file, node: 'S' })).code.length).toBeLessThanOrEqual(36_000);
  });

  it.each(['original', 'puck'])('a host fits the %s, which has the least room', async (board) => {
    expect((await buildImage({ ...HOST, board })).blocks).toBeLessThan(BOARDS[board].memory.blocks);
  });
});

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { BOARDS } from '../../../../boards/profiles.js';
import { imageSource, planOf } from '../../../../host-sim/toolchain/image/image-source.js';
import { buildImage } from '../../../../host-sim/toolchain/image/image.js';
import { resolveTarget } from '../../../../host-sim/toolchain/image/target.js';
import { InputError } from '../../../../host-sim/util/errors.js';
import { World } from '../../../../host-sim/sim/network/world.js';
import { loadScenario } from '../../../../host-sim/scenario/load.js';
import { etherling, root, scratchFolder } from '../../../support/outside.js';

const HOST = { board: 'pico', link: ['enc28j60'] };

function saved(name, text) {
  const file = join(scratchFolder(), name);
  writeFileSync(file, text);
  return file;
}

const lab = () =>
  saved(
    'lab.yaml',
    `nodes:
  A: { type: host, board: pico, nic: w5500, ip: 192.168.1.2/24, mac: "02:00:00:00:00:0a", arp: { size: 5 } }
  "B'; evil()": { type: host, board: pico, nic: w5500 }
  C: { type: host }
  H: { type: hub }
  R: { type: host, board: pico, nic: w5500 }
links: [{ bus: [A, "B'; evil()", C, H] }]`,
  );

function entryOf(options) {
  const target = resolveTarget(options);
  return imageSource(target, planOf(target), undefined, options.seed)[0];
}

it('writes an image, and says with --json how much storage the board has', () => {
  const file = join(scratchFolder(), 'an image.js');
  const { status, stdout } = etherling(['build', '--board', 'Puck.js', '--link', 'ENC28J60', '-o', file, '--json']);
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ file, bytes: readFileSync(file).length, storageBytes: 40 * 1024 });
});

it('never writes over its own input', () => {
  const app = saved('app.js', 'net.log(1);');
  const { status, stderr } = etherling(['build', '--board', 'pico', '--link', 'w5500', '--app', app, '-o', app]);
  expect([status, stderr]).toEqual([2, expect.stringContaining('it is the app')]);
  expect(readFileSync(app, 'utf8')).toBe('net.log(1);');
});

describe('a node of a scenario', () => {
  it('gets the plan that the simulator runs', () => {
    const file = lab();
    expect(planOf(resolveTarget({ file, node: 'A' }))).toEqual(new World(loadScenario(file)).nodes[0].plan);
  });

  it("keeps the addresses that were written, and leaves the others and the seed to the board's serial number", () => {
    const file = lab();
    expect(entryOf({ file, node: 'A' })).toMatch(/BoardPlatform\(serial,[^]*\[2,0,0,0,0,10\][^]*"ip":-1062731518/);
    const other = entryOf({ file, node: "B'; evil()", seed: 5 });
    expect(other).toMatch(/BoardPlatform\(\[[^]*macFrom\(serial, 0\)[^]*"ip":ipFrom\(serial\)/);
    expect(other).not.toContain('evil');
  });

  it('takes a board and a module from the options if it has none', () => {
    const { boardName, connections } = resolveTarget({ file: lab(), node: 'c', board: 'wifi', link: ['enc28j60'] });
    expect([boardName, connections[0].kind.name]).toEqual(['wifi', 'enc28j60']);
  });

  it.each([
    [{}, /--node is missing: one of A, /],
    [{ node: 'H' }, /H is a hub/],
    [{ node: 'R' }, /R is on no link/],
    [{ node: 'C' }, /lab\.yaml:4:\d+: C has no "board": add one, or give --board/],
    [{ node: 'C', board: 'pico' }, /C has no "nic"/],
    [{ node: 'A', board: 'puck' }, /A has "board: pico", and --board says puck/],
    [{ node: 'A', ip: ['10.0.0.1/8'] }, /--ip does not go with a scenario/],
  ])('is refused with %j', (options, message) => {
    expect(() => resolveTarget({ file: lab(), ...options })).toThrow(message);
  });
});

it.each([
  [{ board: undefined }, /^--board is missing: one of pico, /],
  [{ board: 'pcio' }, /Did you mean "pico"/],
  [{ link: ['w5100'] }, /Did you mean "w5500"/],
  [{ link: ['w5500,w5500'] }, /a host has one port/],
  [{ role: 'switch' }, /two at least/],
  [{ role: 'switch', link: ['w5500', 'w5500'], ip: ['10.0.0.1/8'] }, /a switch has no IP address/],
  [{ role: 'router', link: ['w5500,w5500'], ip: ['10.0.0.1/8'] }, /has 2 ports, and --ip gives 1/],
  [{ ip: ['192.168.1.5'] }, /^--ip: 192.168.1.5 needs the length of its prefix/],
  [{ ip: ['192.168.1.5/24'], gateway: '10.0.0.1' }, /^--gateway: 10.0.0.1 is not in the subnet/],
  [{ gateway: '192.168.1.1' }, /--gateway needs an --ip/],
  [{ mac: ['01:00:00:00:00:01'] }, /^--mac: .*group bit/],
  [{ rate: '9600' }, /--rate is for a uart/],
  [{ node: 'A' }, /give the file too/],
])('refuses the options %j', async (options, message) => {
  const refusal = await buildImage({ ...HOST, ...options }).catch((error) => error);
  expect(refusal).toBeInstanceOf(InputError);
  expect(refusal.message).toMatch(message);
});

it('refuses with the numbers an image that is too large for the storage or for the memory', async () => {
  const app = saved('app.js', `net.log('${'x'.repeat(5000)}');`);
  await expect(buildImage({ ...HOST, board: 'original', app })).rejects.toThrow(/is 2\d,\d+ bytes.* has 20,480 bytes/);
  const file = saved(
    'big.yaml',
    'nodes: { S: { type: switch, board: pico, nic: w5500, buffers: 32 }, H: { type: hub } }\nlinks: [{ cable: [S, H] }]',
  );
  await expect(buildImage({ file })).rejects.toThrow(/needs about [56],\d+ blocks of memory.* has 5,100/);
});

it('refuses a Pico host with 19 buffers, and an app whose calls are too deep for the stack', async () => {
  const file = saved(
    'many.yaml',
    'nodes: { A: { type: host, board: pico, nic: w5500, buffers: 19 }, H: { type: hub } }\nlinks: [{ cable: [A, H] }]',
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

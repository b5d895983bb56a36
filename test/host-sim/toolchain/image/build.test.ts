import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { World } from '../../../../host-sim/sim/network/world.js';
import { planOf } from '../../../../host-sim/toolchain/image/image-source.js';
import { buildImage } from '../../../../host-sim/toolchain/image/image.js';
import { resolveTarget } from '../../../../host-sim/toolchain/image/target.js';
import { loadScenario } from '../../../../host-sim/toolchain/load/scenario.js';
import { InputError } from '../../../../host-sim/util/errors.js';
import { runPrinting } from '../../../support/espruino.js';
import { etherling, lacksInterpreter, scratchFolder } from '../../../support/outside.js';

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

  it.skipIf(lacksInterpreter())(
    "keeps written addresses, and takes the others from the board's serial number",
    async () => {
      const file = lab();
      const portsOf = async (node) => {
        const { code } = await buildImage({ file, node });
        const start = (serial) =>
          `getSerial=()=>"${serial}";${code};etherling.report(r=>r[0]==2&&print(JSON.stringify(r.slice(3,6))));clearTimeout();`;
        return runPrinting(`var getSerial;${start('one')}${start('two')}`);
      };
      const written = [2, 0x0a00, 0xc0a80102 | 0];
      expect(await portsOf('A')).toEqual([written, written]);
      // The node's name would throw if it became code.
      const [first, second] = await portsOf("B'; evil()");
      expect([first[0] === second[0], first[2] === second[2]]).toEqual([false, false]);
    },
  );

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

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { simulateEmulated } from '../../../../host-sim/index.js';
import { buildImage } from '../../../../host-sim/toolchain/image/image.js';
import { etherling, lacksFirmware, lacksInterpreter, root, scratchFolder } from '../../../support/outside.js';

const PLUGINS = ['linear-backoff', 'listen-twice'].map((name) => join(root, `examples/plugins/${name}.js`));

/** One node with a link of each kind, since every node costs a start of the interpreter. */
function star(links, rest = {}) {
  const names = links.map((_, index) => `h${index + 1}`);
  return {
    nodes: { S: { type: 'switch' }, h: { type: 'host', count: links.length } },
    links: links.map(({ kind = 'bus', ...link }, index) => ({ [kind]: [names[index], 'S'], ...link })),
    traffic: names.map((from, index) => ({ from, to: names[(index + 1) % names.length], send: 3, size: 101 })),
    ...rest,
  };
}

describe.skipIf(lacksInterpreter())('on the real interpreter', () => {
  const expectVerified = (scenario, ...options) => {
    const file = join(scratchFolder(), 'scenario.json');
    writeFileSync(file, JSON.stringify(scenario));
    const { ok, nodes } = JSON.parse(etherling(['verify', file, '--json', ...options]).stdout);
    expect(ok).toBe(true);
    for (const { steps } of Object.values(nodes)) expect(steps).toBeGreaterThan(10);
  };

  test('every protocol does the same as in the simulator', () => {
    const protocols = ['aloha', 'slotted-aloha', 'csma', 'maca', 'tdma', 'fdma', 'cdma', 'polling', 'token'];
    const links = protocols.map((protocol) => ({ access: { protocol }, rate: '1Mbps' }));
    expectVerified(star([...links, { kind: 'radio', access: { rts: true } }]));
  });

  test.each([['tdma'], ['polling', 'token']])(
    'so does %s where stations find their seats on the bench wire',
    (...protocols) => {
      const links = protocols.map((protocol) => ({ phy: 'uart', access: { protocol, seats: 2 } }));
      expectVerified(star(links, { traffic: [{ from: 'h', to: 'broadcast', send: 2 }] }));
    },
  );

  test('so do plugins', () => {
    const links = ['csma-cd', 'aloha', 'listen-twice'].map((protocol) => ({ access: { protocol } }));
    expectVerified(star(links), ...PLUGINS.flatMap((file) => ['--plugin', file]));
  });
});

describe('build', () => {
  const build = (options) => buildImage({ board: 'pico', link: ['uart'], ...options });

  test.each(['slotted-aloha', 'csma', 'tdma', 'polling', 'token'])(
    'makes one %s image for every board',
    async (access) => {
      const { target, notes } = await build({ access });
      expect(target.node.ports[0].link.medium.access.protocol).toBe(access);
      expect(notes.join()).toMatch(/MAC address .*from its serial number/);
    },
  );

  test.skipIf(lacksFirmware())('puts a plugin into the image, and an emulated board sends by it', async () => {
    const scenario = {
      nodes: { A: { type: 'host', board: 'pico' }, B: { type: 'host' } },
      links: [{ bus: ['A', 'B'], phy: 'uart' }],
      traffic: [{ from: 'B', to: 'A', ping: 1, at: '1s' }],
    };
    const { traffic, warnings } = await simulateEmulated(scenario, { plugins: [PLUGINS[1]] });
    expect([traffic[0].delivered, warnings]).toEqual([1, []]);
  });

  test.each([
    [{ access: 'cdma' }, /^--access: .*cannot carry cdma/],
    [{ access: 'tokn' }, /^--access: unknown protocol "tokn".*token/],
    [{ access: 'token', link: ['w5500'] }, /does csma-cd in silicon/],
    [{ access: 'aloha', seats: '4' }, /^--seats: aloha has no setting "seats"/],
    [{ access: 'token', plugin: [PLUGINS[0]] }, /would do nothing/],
    [{ link: ['w5500'], plugin: [PLUGINS[1]] }, /would do nothing/],
    [{ file: 'examples/modules.yaml', access: 'token' }, /write "access" there/],
  ])('refuses %j', async (options, reason) => {
    await expect(build(options)).rejects.toThrow(reason);
  });
});

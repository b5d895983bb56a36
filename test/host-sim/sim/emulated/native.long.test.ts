// Native images under Espruino's real firmware.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { JOBS } from '../../../../bench/native-jobs.js';
import { Block, Word } from '../../../../boards/native/calls.js';
import { BOARDS } from '../../../../boards/profiles.js';
import { EMULATED_BOARDS } from '../../../../host-sim/models/emulator/firmware-file.js';
import { lacksCompiler } from '../../../support/compiled.js';
import { BROADCAST, ethernet } from '../../../support/frames.js';
import { BOARD_MAC, PC_MAC, nativeBoard } from '../../../support/native-board.js';
import { lacksFirmware, root, scratchFolder } from '../../../support/outside.js';
import { frameOf } from '../../../support/rig.js';
import { emulate, run } from '../../../support/scenario.js';

const READINGS = join(root, 'examples/apps/readings.js');

function written(code) {
  const file = join(scratchFolder(), 'app.js');
  writeFileSync(file, code);
  return file;
}

/** Has the PC send short broadcasts back to back, until what it gives is called. */
function flood({ pc }) {
  const frame = frameOf(ethernet(BROADCAST, PC_MAC));
  pc.port.roomListener = { roomToSend: () => [1, 2].forEach(() => pc.sendFrame(frame, 0)) };
  pc.port.roomListener.roomToSend();
  return () => (pc.port.roomListener = null);
}

function expectClean(board) {
  const { nodes, warnings } = board.finish();
  expect([nodes.B.board.errors, warnings.filter((text) => !/overloaded/.test(text))]).toEqual([[], []]);
  return nodes.B;
}

describe.skipIf(lacksFirmware() || lacksCompiler())('a native image', { timeout: 600_000 }, () => {
  describe.each(EMULATED_BOARDS)('on the %s', (name) => {
    test.each(['enc28j60', 'w5500'])(
      'with an %s gets a lease, runs the readings app, and answers under a flood',
      async (nic) => {
        const pc = { ip: '192.168.1.1/24', dhcp: { from: '192.168.1.50', to: '192.168.1.50' } };
        const board = await nativeBoard({ board: name, nic, ip: 'dhcp' }, { app: READINGS, pc });
        const readings = [];
        const datagramReceived = (frame, _, length) =>
          readings.push(JSON.parse(Buffer.from(frame.bytes.subarray(42, 42 + length))));
        board.pc.udp.listen(5000, { datagramReceived });
        board.run(6);
        expect(readings.at(-1)).toEqual({ n: expect.any(Number), celsius: expect.any(Number) });
        expect([0, 1, 57, 1472].map((data) => board.ping({ data }))).toEqual([1, 1, 1, 1]);
        const [stop, before] = [flood(board), readings.length];
        board.run(0.1);
        expect(board.rows(3)[1].slice(0, 3)).toEqual([2, 1, 1]);
        board.run(0.5);
        stop();
        board.run(1.5);
        expect([board.ping(), readings.length > before]).toEqual([1, true]);
        const { ip, board: left } = expectClean(board);
        const { image } = board.node.what;
        const { memory, arm } = BOARDS[name];
        expect(ip).toBe('192.168.1.50');
        expect(image.stack).toBeGreaterThanOrEqual(arm.stackSize - left.stackFree);
        expect(image.blocks / (memory.blocks - left.blocksFree)).toSatisfy((ratio) => ratio >= 1 && ratio <= 1.1);
      },
    );

    test.each([
      [
        'switch',
        { type: 'switch', stp: { forwardDelay: '1s' }, ports: { 1: { vlan: 5 }, 2: { vlan: 5 } } },
        '10.0.0.3/24',
      ],
      [
        'router',
        {
          type: 'router',
          ports: { 1: { ip: '10.0.0.1/24' }, 2: { ip: '10.0.1.1/24', dhcp: { from: '10.0.1.5', to: '10.0.1.9' } } },
        },
        'dhcp',
      ],
    ])('as a %s carries what the simulator says, and has the same tables', async (_, settings, ip) => {
      const scenario = JSON.stringify({
        nodes: {
          N: { board: name, nic: 'w5500', native: true, ...settings },
          A: { type: 'host', ip: '10.0.0.2/24', gateway: '10.0.0.1' },
          B: { type: 'host', ip },
        },
        links: [{ cable: ['N.1', 'A'] }, { cable: ['N.2', 'B'] }],
        traffic: [0, 1472].map((data, index) => ({
          from: 'B',
          to: 'A',
          ping: 3,
          every: '100ms',
          data,
          at: `${9 + index}s`,
        })),
      });
      const outcome = ({ nodes: { N }, traffic, warnings }) => ({
        delivered: traffic.map(({ delivered }) => delivered),
        known: [...(N.table ?? []), ...(N.arp ?? []), ...(N.leases ?? [])].map(({ mac }) => mac),
        forwarded: N.forwarded,
        warnings,
      });
      expect(outcome(await emulate(scenario))).toEqual({ ...outcome(run(scenario)), delivered: [3, 3] });
    });
  });

  test("gives an app all of `net`, and sends a scenario's frames and pings", async () => {
    const app = written(`
      net.onUdp(7, (got) => net.sendUdp(got.from, got.fromPort, net.text(got.data) + '!', 7));
      net.onFrame((got) => got.type === 0x88b5 && net.log(got.from, got.data.length, got.port));
      net.after(5000, () => net.ping('10.0.0.2', (answer) => {
        net.log(answer.result, net.mac(), net.ip(), net.linkUp(), net.arp()[0].mac, net.table().length);
        net.log(net.sendFrame('broadcast', 0x88b6, 'hi'), net.sendFrame('broadcast', 1, new Uint8Array(1501)), net.counters().drops);
      }));`);
    const peer = written(
      `net.after(6000, () => { net.onUdp(9, (got) => net.log(net.text(got.data))); net.sendUdp('10.0.0.9', 7, 'hey', 9); });`,
    );
    const scenario = `
      nodes:
        B: { type: host, board: pico, nic: w5500, native: true, mac: "${BOARD_MAC}", ip: 10.0.0.9/24 }
        PC: { type: host, mac: "${PC_MAC}", ip: 10.0.0.2/24 }
      links: [{ cable: [B, PC] }]
      traffic: [{ from: PC, to: B, send: 1, size: 1518, at: 4s }, { from: B, to: PC, send: 9, at: 7s }, { from: B, to: PC, ping: 2, at: 8s }]
      duration: 10s`;
    const outcome = ({ log, traffic }) => [log.map(({ text }) => text), traffic.map(({ delivered }) => delivered)];
    const [log, delivered] = outcome(await emulate(scenario, { apps: { B: app, PC: peer } }));
    expect([log, delivered]).toEqual(outcome(run(scenario, { apps: { B: app, PC: peer } })));
    expect([log.length, delivered]).toEqual([4, [1, 9, 2]]);
  });

  test.each(['pico', 'original', 'mdbt42q'])('on the %s survives defragmenting and a new date', async (name) => {
    const board = await nativeBoard({ board: name });
    // From a timer, because Espruino would move the typed line while it is reading it.
    board.evaluate('(setTimeout(E.defrag,0),0)');
    board.run(3);
    expect(board.evaluate('(setTime(1.8e9),Math.round(getTime()))')).toBe(1.8e9);
    expect([board.ping(), board.rows()[0][1] < 10e9]).toEqual([1, true]);
    expectClean(board);
  });

  test.each(['wifi', 'mdbt42q'])('on the %s follows its code when Storage is compacted', async (name) => {
    const board = await nativeBoard({ board: name });
    const storage = (code) => board.evaluate(`(s=>(${code},0))(require("Storage"))`, 60);
    // A file that was stored before the image has left a gap under it.
    storage('s.erase("etherling.bin"),s.write("gap",[1],0,3000),load()');
    board.run(5);
    const address = () => board.evaluate(`new Int32Array(etherling.firmware,${Block.Header},1)[${Word.Code}]`);
    const before = address();
    storage('s.erase("gap"),s.compact()');
    expect(board.ping({ within: 0.5 })).toBe(1);
    expect(address()).toBeLessThan(before);
  });

  test.each([
    ['pico', [0x4000_3800, 0x4000_3804, 0x4001_3c00]],
    ['mdbt42q', [0x4000_3500, 0x4000_3304, 0x5000_0700 + 4 * 17]],
  ])(
    "on the %s leaves the SPI peripheral and the pin's interrupt to Espruino as it found them",
    async (name, registers) => {
      const board = await nativeBoard({ board: name });
      const state = () =>
        board.evaluate(`[${registers}].map(a=>peek32(a)).concat(SPI${name === 'pico' ? 2 : 1}.send([0,0]).length)`);
      const before = state();
      expect(board.ping({ count: 8 })).toBe(8);
      expect([state(), board.chip.core.nvic.primask]).toEqual([before, 0]);
    },
  );

  describe("on an STM32F1, the mask of the chip's pin", () => {
    const [EXTI_IMR, LINE] = [0x4001_0400, 8];

    async function watchingMask(beforeMasking) {
      const board = await nativeBoard({ board: 'original' });
      const mask = board.chip.registers.get(EXTI_IMR);
      const { write } = mask;
      mask.write = (value) => {
        if (!(value & (1 << LINE))) beforeMasking(board.chip);
        write(value);
      };
      return board;
    }

    test('may come just after an edge', async () => {
      let edges = 0;
      const board = await watchingMask(({ edgeListeners, gpio }) => {
        if (edges++ < 5) for (const listener of edgeListeners) listener(gpio.ports[1][LINE]);
      });
      board.run(1);
      expect([edges > 5, board.ping()]).toEqual([true, 1]);
    });

    test("stays off for the console's questions, so that they lose no edge", async () => {
      let masks = 0;
      const board = await watchingMask(() => masks++);
      const rows = board.evaluate('(n=>{for(var i=0;i<5;i++)etherling.report(r=>n++);return n})(0)', 10);
      expect(rows).toBeGreaterThan(100);
      expect(masks).toBeLessThan(rows / 4);
    });
  });

  test('counts a failed check, starts again, and listens again for its app', async () => {
    const board = await nativeBoard(
      {},
      { app: written("net.onUdp(7, () => net.log('heard'));"), pc: { dhcp: { from: '10.0.0.50', to: '10.0.0.50' } } },
    );
    expect(board.ping()).toBe(1);
    // With its peripheral off, a transfer never ends.
    board.evaluate('(poke32(0x40003800,0),0)');
    board.ping({ within: 2 });
    expect(board.ping()).toBe(1);
    board.pc.udp.send(board.pc.scratch, 9, board.node.ipOf(0), 7, 0);
    board.run(0.5);
    const { drops, board: left } = board.finish().nodes.B;
    expect([drops.exception, left.errors.length, board.printed()]).toEqual([1, 1, ['heard']]);
  });

  test('carries on after its app has run out of stack', async () => {
    const board = await nativeBoard(
      {},
      { app: written('function f() { f(); } net.onFrame((got) => got.type === 0x88b5 && f());') },
    );
    board.send(64);
    board.run(1);
    expect([board.ping(), board.evaluate('global["\\xff"].watches.length')]).toEqual([1, 2]);
  });

  test.each(['enc28j60', 'w5500'])('with an %s loses no ping among 8,000 broadcasts a second', async (nic) => {
    expect(await JOBS.lostPings({ board: 'pico', nic, native: true }, 8000)).toBe(0);
  });
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { PortState } from '../../../../firmware/protocols/tree-port.js';
import { checkScript } from '../../../../host-sim/device/doctor.js';
import { buildImage } from '../../../../host-sim/toolchain/image/image.js';
import { resolveHardware } from '../../../../host-sim/toolchain/image/target.js';
import { runPrinting } from '../../../support/espruino.js';
import { lacksInterpreter, scratchFolder } from '../../../support/outside.js';
import { WiredBoard } from '../../device/wired.js';

const PC = '020000000099';
const BOARD = '020000000007';
const ARP_REQUEST = `ffffffffffff ${PC} 0806 0001 0800 0604 0001 ${PC} c0a80101 000000000000 c0a80132`;
const ECHO_REQUEST = `${BOARD} ${PC} 0800 4500 0020 0000 4000 4001 b759 c0a80101 c0a80132 0800 3337 0001 0001 61626364`;
const plain = (hex) => hex.replace(/\s/g, '');
const ROWS = `etherling.report((row) => print(JSON.stringify(row)));`;

const image = async (options) => (await buildImage({ board: 'pico', ...options })).code;

describe.skipIf(lacksInterpreter())('an image on the real interpreter, wired to chip models', () => {
  it.each(['enc28j60', 'w5500'])('answers ARP and a ping through the %s', async (chip) => {
    const code = await image({ link: [chip], pin: ['int=none'], ip: ['192.168.1.50/24'], mac: ['02:00:00:00:00:07'] });
    const board = new WiredBoard({ B10: chip });
    board.arrive(300, 'B10', ARP_REQUEST);
    board.arrive(400, 'B10', ECHO_REQUEST);
    const rows = await board.run(`${code};runUntil(500);${ROWS}`);
    const [arp, echo] = board.modules.B10.sent.map((frame) => frame.toString('hex'));
    expect(arp).toContain(plain(`${PC} ${BOARD} 0806 0001 0800 0604 0002 ${BOARD} c0a80132 ${PC} c0a80101`));
    expect(echo).toContain(plain('c0a80132 c0a80101 0000 3b37 0001 0001 61626364'));
    expect(rows[0].slice(2, 4)).toEqual([2, 2]);
    expect(rows.at(-1).at(-1)).toBe(0xc0a80101 | 0);
  });

  it('switches between an ENC28J60 and a W5500 on one bus', async () => {
    const code = await image({ role: 'switch', link: ['enc28j60,w5500'], pin: ['int1=none,int2=none'] });
    const board = new WiredBoard({ B10: 'enc28j60', A7: 'w5500' });
    const frames = [`${BOARD}${PC}88b5${'ab'.repeat(1500)}`, `${PC}${BOARD}88b5${'cd'.repeat(46)}`];
    board.arrive(300, 'B10', frames[0]);
    board.arrive(400, 'A7', frames[1]);
    const rows = await board.run(`${code};runUntil(500);${ROWS}`);
    expect([...board.modules.A7.sent, ...board.modules.B10.sent].map((frame) => frame.toString('hex'))).toEqual(frames);
    expect(rows[0].slice(4, 6)).toEqual([1, 1]);
    expect(rows.slice(-2).map((row) => row[3])).toEqual([1, 2]);
  });

  it('routes between two modules, each with an address of its own from the serial number', async () => {
    const ip = ['192.168.1.50/24,192.168.2.1/24'];
    const code = await image({ role: 'router', link: ['w5500,enc28j60'], pin: ['int1=none,int2=none'], ip });
    const board = new WiredBoard({ B10: 'w5500', A7: 'enc28j60' });
    // The address that this serial number gives the first port.
    const own = '027ba86c2b94';
    board.arrive(300, 'B10', `${own} ${PC} 0800 4500 0014 0000 4000 40fd b592 c0a80101 c0a80209`);
    await board.run(`var getSerial = () => '00000000-addeadde-addeadde';${code};runUntil(500);`);
    const [request] = board.modules.A7.sent;
    expect(request.toString('hex', 22, 42)).toBe(plain('027ba86c2b95 c0a80201 000000000000 c0a80209'));
  });

  it('asks for an address by DHCP', async () => {
    const code = await image({ link: ['w5500'], pin: ['int=none'], ip: ['DHCP'] });
    const board = new WiredBoard({ B10: 'w5500' });
    await board.run(`${code};runUntil(3000);`);
    expect(board.modules.B10.sent[0].toString('hex', 26, 38)).toBe(plain('00000000 ffffffff 0044 0043'));
  });

  it('sends BPDUs under its own address from a switch with VLANs and spanning tree', async () => {
    const file = join(scratchFolder(), 'lab.yaml');
    const ports = '{ 1: { vlan: 10 }, 2: { trunk: [10] } }';
    writeFileSync(
      file,
      `nodes: { S: { type: switch, nic: w5500, stp: true, ports: ${ports} }, A: { type: host, count: 2 } }
links: [{ cable: [S.1, A1] }, { cable: [S.2, A2] }]`,
    );
    const code = await image({ file, node: 'S', pin: ['int1=none,int2=none'] });
    const board = new WiredBoard({ B10: 'w5500', A7: 'w5500' });
    const rows = await board.run(`${code};runUntil(2500);${ROWS}`);
    const [bpdu] = board.modules.A7.sent;
    expect(bpdu.toString('hex', 0, 6)).toBe('0180c2000000');
    expect(bpdu.toString('hex', 36, 42)).toBe(bpdu.toString('hex', 6, 12));
    expect(bpdu.toString('hex', 6, 12)).not.toBe('020000000001');
    expect(rows.at(-1).at(-1)).toBe(PortState.Listening);
  });

  it('prints what a sniffer hears, and sends nothing', async () => {
    const code = await image({ role: 'sniffer', link: ['w5500'], pin: ['int=none'] });
    const board = new WiredBoard({ B10: 'w5500' });
    board.arrive(300, 'B10', ECHO_REQUEST);
    const [line] = await board.run(
      `var say = print, print = (text) => say(JSON.stringify(text));${code};runUntil(400);`,
    );
    const [word, time, , bytes] = line.split(' ');
    expect([word, Math.floor(time / 100_000)]).toEqual(['frame', 3]);
    expect(Buffer.from(bytes, 'base64').toString('hex').slice(0, 120)).toBe(plain(ECHO_REQUEST).padEnd(120, '0'));
    expect(board.modules.B10.sent).toEqual([]);
  });

  it('takes other addresses from each serial number, however alike they are', async () => {
    const code = await image({ link: ['w5500'] });
    const ports = await runPrinting(`
      var getSerial;
      for (var n = 0; n < 12; n++) {
        getSerial = () => '240ac400-' + (4096 + 4 * n).toString(16);
        ${code};
        etherling.report((row) => row[0] === 2 && print(JSON.stringify(row.slice(3))));
        clearTimeout();
      }`);
    expect(new Set(ports.map(([head, tail]) => `${head} ${tail}`)).size).toBe(12);
    expect(new Set(ports.map(([, , ip]) => ip)).size).toBe(12);
    for (const [head, , ip, mask] of ports) {
      expect([head & 255, ip >>> 24, mask]).toEqual([2, 10, -1 << 24]);
      expect([0, 255]).not.toContain(ip & 255);
    }
  });

  it.each([
    ['working', 'enc28j60', 'enc28j60', null],
    ['working', 'w5500', 'w5500', null],
    ['noLink', 'enc28j60', 'enc28j60', 'link-loss'],
    ['noChip', 'w5500', 'w5500', 'miso-high'],
    ['floatingMiso', 'enc28j60', 'enc28j60', 'miso-floating'],
    ['otherChip', 'enc28j60', 'w5500', null],
  ])("gives doctor's finding %s for --link %s with a %s and %s", async (diagnosis, link, chip, fault) => {
    const target = resolveHardware({ board: 'pico', link: [link], pin: ['int=none'] });
    const board = new WiredBoard({ B10: chip });
    if (fault === 'link-loss') board.modules.B10.socket.linkChanged(false);
    else if (fault) board.modules.B10.chip.inject(fault);
    // One chip's questions are nonsense to the other.
    if (link !== chip) board.violations.push = () => 0;
    const [result] = await board.run(`
      var row = (result) => print(JSON.stringify(result)), end = () => {};
      ${await checkScript(target)};runUntil(10000);`);
    const [connection] = target.connections;
    const finding = connection.kind.explain(connection, result);
    expect(finding).toMatchObject({ diagnosis, ok: diagnosis === 'working' });
    expect(finding.advice.length > 0).toBe(!finding.ok);
  });
});

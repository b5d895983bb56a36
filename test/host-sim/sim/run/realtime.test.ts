import { spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { on, once } from 'node:events';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { readCapture } from '../../../../host-sim/capture/reader.js';
import { simulate, simulateInRealTime } from '../../../../host-sim/index.js';
import { fromHex, plainFrame } from '../../../support/captures.js';
import { executable, root, scratchFolder } from '../../../support/outside.js';

const REQUEST = fromHex('ffffffffffff 020000000063 0806 000108000604 0001 020000000063 0a000063 000000000000 0a000001');
const REPLY = fromHex('020000000063 020000000001 0806 000108000604 0002 020000000001 0a000001 020000000063 0a000063');

/** A real program's socket, on loopback. */
async function program() {
  const socket = createSocket('udp4');
  onTestFinished(() => socket.close());
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  const messages = on(socket, 'message');
  return {
    port: socket.address().port,
    send: (bytes, to) => socket.send(bytes, Number(to.split(':')[1]), '127.0.0.1'),
    next: async () => (await messages.next()).value[0],
  };
}

const lab = (udp, link = { cable: ['PC', 'A'] }, rest = {}) => ({
  nodes: { PC: { type: 'udp', ...udp }, A: { type: 'host' } },
  links: [link],
  ...rest,
});

/** Runs `talk` with the address that PC listens on, and then stops the run. */
async function during(scenario, talk) {
  const stop = new AbortController();
  let talked;
  const onReady = ({ PC }) => void (talked = talk(PC.listen).finally(() => stop.abort()));
  const report = await simulateInRealTime(scenario, { signal: stop.signal, onReady });
  await talked;
  return report;
}

test.each([[{ cable: ['PC', 'A'] }], [{ bus: ['PC', 'A'] }]])(
  'over %j an unpadded request is answered, without an FCS, to whoever asked',
  async (link) => {
    const pc = await program();
    const report = await during(lab({ listen: 0 }, link), async (listen) => {
      expect(listen).toMatch(/^127\.0\.0\.1:/);
      for (const junk of [Buffer.alloc(0), Buffer.alloc(13), plainFrame(9000)]) pc.send(junk, listen);
      pc.send(REQUEST, listen);
      expect(await pc.next()).toEqual(Buffer.concat([REPLY], 60));
    });
    const drops = { malformed: 2, oversize: 1 };
    expect(report.udp.PC).toMatchObject({ peer: `127.0.0.1:${pc.port}`, sent: 1, received: 1, drops });
  },
);

test('through a switch, a board on the bench wire answers', async () => {
  const pc = await program();
  const scenario = lab({ listen: 0 }, { cable: ['PC', 'S'] });
  scenario.nodes.S = { type: 'switch' };
  scenario.links.push({ bus: ['S', 'A'], phy: 'uart' });
  await during(scenario, async (listen) => {
    pc.send(REQUEST, listen);
    expect(await pc.next()).toEqual(Buffer.concat([REPLY], 60));
  });
});

test('a stated peer gets intact frames only, and none before its time', async () => {
  const pc = await program();
  const rest = {
    traffic: [{ from: 'A', to: 'broadcast', send: 2, size: 100, every: '200ms' }],
    faults: [{ at: 0, link: 'link1', corrupt: 1 }],
  };
  const started = performance.now();
  const report = await during(lab({ peer: `localhost:${pc.port}` }, undefined, rest), async () => {
    expect(await pc.next()).toHaveLength(96);
    expect(performance.now() - started).toBeGreaterThanOrEqual(200);
  });
  expect(report.udp.PC).toMatchObject({ received: 1, drops: { badFcs: 1 } });
});

test('a flood fills a bounded queue', async () => {
  const [pc, second] = [await program(), await program()];
  const scenario = lab({ listen: 0 }, { cable: ['PC', 'A'], rate: '100bps' });
  scenario.nodes.echo = { type: 'udp', peer: second.port };
  scenario.nodes.clock = { type: 'host' };
  scenario.links.push({ cable: ['echo', 'clock'] });
  scenario.traffic = [{ from: 'clock', to: 'broadcast', send: 1e6, every: '10ms' }];
  const report = await during(scenario, async (listen) => {
    for (let round = 0; round < 20; round++) {
      for (let i = 0; i < 20; i++) pc.send(plainFrame(60), listen);
      await second.next();
    }
  });
  expect(report.udp.PC.drops.queueFull).toBeGreaterThan(0);
  expect(report.udp.PC.drops.queueFull).toBeLessThanOrEqual(400 - 257);
});

test.each([[{}], [{ duration: '50ms' }]])('without a udp node, %j ends as in virtual time', async (end) => {
  const scenario = {
    nodes: { A: { type: 'host' }, B: { type: 'host' } },
    links: [{ bus: ['A', 'B'] }],
    traffic: [{ from: 'A', to: 'B', ping: 3, every: '10ms' }],
    ...end,
  };
  const timeless = (report) => ({ ...report, warnings: [] });
  expect(timeless(await simulateInRealTime(scenario))).toEqual(timeless(simulate(scenario)));
});

test('a port in use is named, and the sockets bound before it are given back', async () => {
  const pc = await program();
  const sockets = () => process.getActiveResourcesInfo().filter((kind) => kind === 'UDPWrap').length;
  const scenario = lab({ listen: 0 }, { bus: ['PC', 'A', 'other'] });
  scenario.nodes.other = { type: 'udp', listen: pc.port };
  await expect(simulateInRealTime(scenario)).rejects.toThrow(`listen on 127.0.0.1:${pc.port}: the port is in use`);
  await expect.poll(sockets, { timeout: 30_000 }).toBe(1);
});

test.each([
  [/needs "listen", "peer" or both/, () => lab({})],
  [/highest is 65535/, () => lab({ listen: 70_000 })],
  [/is not a UDP port/, () => lab({ listen: 'localhost' })],
  [/port 0/, () => lab({ peer: 0 })],
  [/::1 has no IPv4 address/, (port) => lab({ listen: '127.0.0.1:0', peer: `[::1]:${port}` })],
  [/would send to itself/, (port) => lab({ listen: port, peer: `127.0.0.1:${port}` })],
  [/no link leads to PC/, () => ({ nodes: { PC: { type: 'udp', listen: 0 } } })],
  [/the bench wire: put a switch/, () => lab({ listen: 0 }, { bus: ['PC', 'A'], phy: 'uart' })],
  [/token: put a switch/, () => lab({ listen: 0 }, { bus: ['PC', 'A'], access: { protocol: 'token' } })],
  [/a radio link: put a switch/, () => lab({ listen: 0 }, { radio: ['PC', 'A'] })],
])('is refused with %s', async (message, scenarioFor) => {
  const scenario = scenarioFor((await program()).port);
  await expect(simulateInRealTime(scenario, { signal: AbortSignal.abort() })).rejects.toThrow(message);
});

test('a udp node needs real time', () => {
  expect(() => simulate(lab({ listen: 0 }))).toThrow(/needs --realtime/);
});

test.each(['SIGINT', 'SIGTERM'])('%s ends the command with its report and its capture', async (signal) => {
  const pc = await program();
  const pcap = join(scratchFolder(), 'run.pcap');
  const settings = ['nodes.PC.listen=0', `nodes.PC.peer=${pc.port}`, 'nodes.board.ip=10.0.0.1/8'];
  const args = ['sim', 'examples/real-world.yaml', '--realtime', '--json', '--pcap', pcap];
  const child = spawn(process.execPath, [executable, ...args, ...settings.flatMap((set) => ['--set', set])], {
    cwd: root,
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const [greeting] = await once(child.stderr, 'data');
  pc.send(REQUEST, /PC listens on (\S+)/.exec(greeting)[1]);
  await pc.next();
  child.kill(signal);
  const [report, [status]] = await Promise.all([json(child.stdout), once(child, 'exit')]);
  expect(status).toBe(0);
  expect(report.nodes.board.arp).toMatchObject([{ ip: '10.0.0.99' }]);
  expect(Array.from(readCapture(pcap), ({ fcs }) => fcs)).toEqual(['good', 'good']);
});

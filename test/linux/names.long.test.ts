import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { eventually, lacksNamespaces, namespace, udpNode } from '../support/namespace.js';
import { scratchFolder } from '../support/outside.js';

const HARDWARE = [[{}], [{ nic: 'enc28j60', board: 'pico' }], [{ nic: 'w5500', board: 'pico' }]];

/** Pings the name in a datagram, and sends the result back. So a look-up waits for the test, and for no clock. */
const PINGER = `net.onUdp(7000, (asker) =>
  net.ping(net.text(asker.data).trim(), (answer) => net.sendUdp(asker.from, asker.fromPort, answer.result, 7000)));`;

function scratchFile(name, text) {
  const file = join(scratchFolder(), name);
  writeFileSync(file, text);
  return file;
}

/** Sends one line to a socat address, and gives the first answer. */
async function exchange(net, address, line) {
  const socat = net.start(['socat', '-', address]);
  socat.child.stdin.write(`${line}\n`);
  await eventually(() => socat.stdout + socat.stderr).not.toBe('');
  socat.child.kill();
  return socat.stdout + socat.stderr;
}

/** Starts a host that is named box, and waits until it has this address. */
async function namedHost(net, ip, settings) {
  const stop = await net.simulate(
    {
      nodes: { PC: udpNode(0), A: { type: 'host', hostname: 'box', ...settings } },
      links: [{ cable: ['PC', 'A'] }],
    },
    '--app',
    `A=${scratchFile('pinger.js', PINGER)}`,
  );
  await eventually(() => net.run(`ping -n -c 1 -W 1 ${ip}`)).toContain('1 received');
  return { stop, ping: (name) => exchange(net, `UDP:${ip}:7000`, name) };
}

describe.skipIf(lacksNamespaces('dnsmasq', 'ping'))('names with dnsmasq', () => {
  test.each(HARDWARE)('a host with %j gives its name, and asks the name server of its lease', async (hardware) => {
    const net = await namespace();
    await net.tap(0, '10.9.0.1/24');
    // Each name has an address of its own, so the host's ARP table shows what it took the name for.
    for (const last of [11, 12]) await net.run(`ip address add 10.9.0.${last}/24 dev tap0`);
    const leases = scratchFile('leases', '');
    const dnsmasq = net.start([
      ...'dnsmasq --no-daemon --conf-file=/dev/null --no-resolv --no-hosts --no-ping --interface=tap0'.split(' '),
      '--log-queries',
      '--dhcp-range=10.9.0.50,10.9.0.50,1h',
      `--dhcp-leasefile=${leases}`,
      '--local=/lab.test/',
      '--host-record=printer.lab.test,10.9.0.11',
      '--host-record=store.lab.test,10.9.0.12',
      '--cname=files.lab.test,store.lab.test',
    ]);
    await eventually(() => dnsmasq.stderr).toContain('IP range');
    const { stop, ping } = await namedHost(net, '10.9.0.50', { ip: 'dhcp', ...hardware });
    await eventually(() => net.run(['cat', leases])).toContain('02:00:00:00:00:01 10.9.0.50 box ');

    expect(await ping('Printer.lab.test')).toBe('answered');
    expect(await ping('files.lab.test')).toBe('answered');
    expect(await ping('nobody.lab.test')).toBe('notSent');
    await eventually(() => dnsmasq.stderr).toContain('files.lab.test is <CNAME>');
    await eventually(() => dnsmasq.stderr).toContain('nobody.lab.test is NXDOMAIN');

    const { A } = (await stop()).nodes;
    expect(A.arp.map(({ ip }) => ip).sort()).toEqual(['10.9.0.1', '10.9.0.11', '10.9.0.12']);
    expect(A.drops).toMatchObject({ unknownName: 1, malformed: 0, badChecksum: 0 });
  });
});

const AVAHI_SETTINGS = `[server]
host-name=desk
allow-interfaces=tap0
use-ipv6=no
enable-dbus=no
[wide-area]
enable-wide-area=no
`;

/** Gives a function that asks the daemon for a name's address. */
async function avahi(net) {
  // Avahi gives its folder to the user avahi, and a user namespace has only root.
  const users = scratchFile('passwd', 'avahi:x:0:0::/run:/bin/false\n');
  const groups = scratchFile('group', 'avahi:x:0:\n');
  // Its own /run keeps its socket and its process id apart from those of the system's daemon.
  const script = `mount -t tmpfs tmpfs /run && mount -t tmpfs tmpfs /etc/avahi &&
    mount --bind "$1" /etc/passwd && mount --bind "$2" /etc/group &&
    exec avahi-daemon --file="$0" --no-drop-root --no-chroot --no-rlimits`;
  const settings = scratchFile('avahi.conf', AVAHI_SETTINGS);
  const daemon = net.start([
    'unshare',
    '--mount',
    '--propagation=private',
    'sh',
    '-c',
    script,
    settings,
    users,
    groups,
  ]);
  await eventually(() => daemon.stderr).toContain('Server startup complete. Host name is desk.local.');
  const socket = `UNIX-CONNECT:/proc/${daemon.child.pid}/root/run/avahi-daemon/socket`;
  return (name) => exchange(net, socket, `RESOLVE-HOSTNAME-IPV4 ${name}`);
}

describe.skipIf(lacksNamespaces('avahi-daemon', 'mount', 'ping'))('names with Avahi', () => {
  test.each(HARDWARE)("a host with %j and Avahi find each other's addresses", async (hardware) => {
    const net = await namespace();
    await net.tap(0, '10.9.0.1/24');
    const resolve = await avahi(net);
    const { stop, ping } = await namedHost(net, '10.9.0.2', { ip: '10.9.0.2/24', ...hardware });
    await eventually(() => resolve('box.local')).toMatch(/^\+ \d+ 0 box\.local 10\.9\.0\.2\n$/);
    expect(await ping('desk.local')).toBe('answered');
    expect((await stop()).nodes.A.drops).toMatchObject({ nameTaken: 0, unknownName: 0, malformed: 0, badChecksum: 0 });
  });

  test('a host answers the query of an Avahi that missed its announcements', async () => {
    const net = await namespace();
    await net.tap(0, '10.9.0.1/24');
    const { stop, ping } = await namedHost(net, '10.9.0.2', { ip: '10.9.0.2/24' });
    // This look-up takes eight seconds to fail, and the announcements are over in two.
    expect(await ping('desk.local')).toBe('notSent');
    const resolve = await avahi(net);
    await eventually(() => resolve('box.local')).toMatch(/^\+ \d+ 0 box\.local 10\.9\.0\.2\n$/);
    expect((await stop()).nodes.A.drops).toMatchObject({ nameTaken: 0, unknownName: 1, malformed: 0 });
  });

  test('a host leaves Avahi the name that Avahi has', async () => {
    const net = await namespace();
    await net.tap(0, '10.9.0.1/24');
    const resolve = await avahi(net);
    const { stop, ping } = await namedHost(net, '10.9.0.2', { ip: '10.9.0.2/24', hostname: 'desk' });
    // A look-up that fails outlasts the probes.
    expect(await ping('nobody.local')).toBe('notSent');
    expect(await resolve('desk.local')).toMatch(/^\+ \d+ 0 desk\.local 10\.9\.0\.1\n$/);
    expect((await stop()).nodes.A.drops.nameTaken).toBe(1);
  });
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeFrame } from '../../../host-sim/capture/describe.js';
import { pcapOf } from '../../support/captures.js';
import { lacks } from '../../support/outside.js';
import { asRow, expectHarmless, fileOf, hexOf, noise, tsharkRows, udpFrame } from './packets.js';

function message(options, { file = '', sname = '' } = {}) {
  const filled = (hex, size) => hex.replaceAll(' ', '').padEnd(2 * size, '0');
  const header = `01010600 00000007 00000000 0a000009 ${'00'.repeat(12)} ${filled('020000000001', 16)}`;
  return udpFrame(68, 67, `${header} ${filled(sname, 64)} ${filled(file, 128)} 63825363 ${options}`);
}
const dhcpOf = (...parts) => describeFrame(message(...parts)).dhcp;

const INFORM = `350108 0c03${hexOf('lab')} 3d07 01020000000001 0608 0a000035 0a000036 790d 00 0a000001 180a1b81 0a000002 ff`;
const LENT = { file: `0c04${hexOf('file')} ff`, sname: '0604 0a000035 ff' };

test('an INFORM with a host name, client identifier, name servers and routes', () => {
  expect(describeFrame(message(INFORM)).summary).toBe(
    'DHCP inform 10.0.0.9 for 02:00:00:00:00:01, host name lab, client id 01:02:00:00:00:00:01, ' +
      'name servers 10.0.0.53 10.0.0.54, routes 0.0.0.0/0 via 10.0.0.1, 10.27.129.0/24 via 10.0.0.2',
  );
});

test.each([
  ['', undefined, undefined],
  ['340101', 'file', undefined],
  ['340102', undefined, ['10.0.0.53']],
  ['340103', 'file', ['10.0.0.53']],
])('option 52 as "%s" says which fields hold options', (overload, hostName, nameServers) => {
  const dhcp = dhcpOf(`350105 ${overload} ff`, LENT);
  expect([dhcp.hostName, dhcp.nameServers]).toEqual([hostName, nameServers]);
});

test('option 52 counts only in the options field', () => {
  expect(dhcpOf('340101 ff', { ...LENT, file: '340103 ff' }).nameServers).toBeUndefined();
});

test('the pieces of an option are joined in the order options, file, sname (RFC 3396)', () => {
  const fields = { file: `0c01${hexOf('c')} 3302 0e10 ff`, sname: `0c01${hexOf('d')} ff` };
  const dhcp = dhcpOf(`0c01${hexOf('a')} 3302 0000 340103 0c01${hexOf('b')} ff`, fields);
  expect(dhcp).toMatchObject({ hostName: 'abcd', lease: 3600 });
});

test.each([
  ['080a', '10.0.0.0/8'],
  ['100a11', '10.17.0.0/16'],
  ['190ae50080', '10.229.0.128/25'],
  ['200ac67a2f', '10.198.122.47/32'],
])('the destination %s of RFC 3442 is %s', (descriptor, destination) => {
  expect(dhcpOf(`790${descriptor.length / 2} ${descriptor} 7904 0a000001`).routes).toEqual([
    { destination, router: '10.0.0.1' },
  ]);
});

test('a host name loses its final zero, and its control bytes are escaped', () => {
  expect(dhcpOf(`0c06 ${hexOf('\x1b[2J\x9b\0')}`).hostName).toBe('\\027[2J\\155');
});

test.each([
  ['0c05 41', {}, 'DHCP option 12 runs past the end of the message'],
  ['0c', {}, 'DHCP option 12 runs past the end of the message'],
  ['340102 ff', { sname: '0c3f' }, 'DHCP option 12 runs past the end of the "sname" field'],
  ['3302 0001', {}, 'DHCP option 51 is too short'],
  ['0605 0a00003501', {}, 'DHCP option 6 ends inside an address'],
  ['790a 21 0a00000000 0a000001', {}, 'DHCP option 121 has a bad route'],
  ['7904 080a 0a00', {}, 'DHCP option 121 has a bad route'],
])('%s is malformed', (options, fields, problem) => {
  expect(describeFrame(message(options, fields)).problem).toBe(problem);
});

test('any options are harmless', () => {
  const options = noise([INFORM, LENT.file]);
  expectHarmless(
    fc.tuple(options, options, options).map(([rest, file, sname]) => message(`340103 ${rest}`, { file, sname })),
  );
});

test.skipIf(lacks('tshark'))('options agree with tshark', () => {
  const frames = [message(INFORM), message('350105 340103 ff', LENT)];
  const rows = tsharkRows(fileOf(pcapOf(frames)), 'dhcp.option.hostname dhcp.option.domain_name_server');
  expect(
    frames.map((bytes) => describeFrame(bytes).dhcp).map((dhcp) => asRow([dhcp.hostName, dhcp.nameServers])),
  ).toEqual(rows);
});

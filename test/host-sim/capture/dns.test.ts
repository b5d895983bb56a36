import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { describeFrame } from '../../../host-sim/capture/describe.js';
import { describeFields } from '../../../host-sim/capture/fields.js';
import { readCapture } from '../../../host-sim/capture/reader.js';
import { ipv6Text } from '../../../host-sim/capture/wire-text.js';
import { capturesFolder, fromHex, pcapOf } from '../../support/captures.js';
import { lacks, lacksShared } from '../../support/outside.js';
import {
  asRow,
  ethernet,
  expectHarmless,
  fileOf,
  hexNumber,
  hexOf,
  ipv4,
  noise,
  sizeOf,
  tsharkRows,
  udp,
  udpFrame,
} from './packets.js';

const labels = (...texts) => texts.map((text) => hexNumber(text.length, 1) + hexOf(text)).join('');
const header = (flags, questions, answers = 0) =>
  `1234 ${flags} ${hexNumber(questions)} ${hexNumber(answers)} 0000 0000`;
const record = (name, type, data) => `${name} ${hexNumber(type)} 0001 0000003c ${hexNumber(sizeOf(data))} ${data}`;
const queryFor = (name) => `${header('0100', 1)} ${name} 0001 0001`;
const frameOf = (message) => udpFrame(1024, 53, message);

/** `www` is at byte 12 and `example` at 16; the data of the first answer is at 45. */
const QUESTION = `${labels('www', 'example', 'com')}00 0001 0001`;
const answer = (...records) => `${header('8180', 1, records.length)} ${QUESTION} ${records.join('')}`;
const CASES = [
  [`${header('0100', 1)} ${QUESTION}`, 'query A www.example.com'],
  [`${header('8183', 1)} ${QUESTION}`, 'response NXDOMAIN A www.example.com'],
  [`${header('8380', 1)} ${QUESTION}`, 'response (truncated) A www.example.com'],
  [
    answer(record('c00c', 5, `${labels('web')}c010`), record('c02d', 1, 'c0000201')),
    'response A www.example.com = CNAME web.example.com, A 192.0.2.1',
  ],
  [answer(record('c00c', 28, '20010db8000000000000000000000001')), 'response A www.example.com = AAAA 2001:db8::1'],
  [
    answer(record('c00c', 15, '000a c010'), record('c00c', 16, labels('x')), record('c00c', 999, '00')),
    'response A www.example.com = MX 10 example.com, TXT, TYPE999',
  ],
];
const MDNS = udp(
  5353,
  5353,
  header('8400', 0, 1) + record(`${labels('_ipp', '_tcp', 'local')}00`, 12, `${labels('Lab 1')}c00c`),
);
const MDNS_FRAMES = [
  udpFrame(5353, 5353, fromHex(MDNS).toString('hex', 8)),
  ethernet(`86dd 60000000 ${hexNumber(sizeOf(MDNS))} 11ff fe80${'00'.repeat(13)}01 ff02${'00'.repeat(13)}fb ${MDNS}`),
];

test.each(CASES)('case %#: $1', (message, line) => {
  expect(describeFrame(frameOf(message)).summary).toBe(
    `UDP 10.0.0.1:1024 > 10.0.0.2:53, ${sizeOf(message)} bytes, ttl 1: DNS ${line}`,
  );
});

test('mDNS is read over IPv4 and IPv6', () => {
  const lines = MDNS_FRAMES.map((bytes) => describeFrame(bytes).summary.split(': ')[1]);
  expect(lines).toEqual(Array(2).fill('mDNS response _ipp._tcp.local PTR Lab 1._ipp._tcp.local'));
});

test('a name is a field, between those of the header and of its question', () => {
  const fields = describeFields(frameOf(CASES[0][0])).slice(-4);
  expect(fields.map(({ name }) => name)).toEqual(['additionals', 'name', 'type', 'class']);
  expect(fields[1]).toEqual({ layer: 'DNS', name: 'name', value: 'www.example.com', offset: 54, size: 17 });
});

test('control bytes, and dots inside a label, are escaped', () => {
  const { dns } = describeFrame(frameOf(queryFor(`${labels('\x1b[2J\n\x9b', 'a.b\\')}00`)));
  expect(dns.questions[0].name).toBe('\\027[2J\\010\\155.a\\.b\\\\');
});

test.each([
  ['20010db8000000010001000100010001', '2001:db8:0:1:1:1:1:1'],
  ['20010000000000010000000000000001', '2001:0:0:1::1'],
  ['20010db8000000000001000000000001', '2001:db8::1:0:0:1'],
  ['00'.repeat(16), '::'],
])('%s is written %s (RFC 5952)', (hex, text) => {
  expect(ipv6Text(fromHex(hex))).toBe(text);
});

describe('bounds', () => {
  const longName = (last) => `${labels(...[63, 63, 63, last].map((size) => 'a'.repeat(size)))}00`;
  const chain = Array.from({ length: 200 }, (_, i) => hexNumber(0xc000 + (i ? 43 + 2 * i : 12))).join('');

  test.each([
    ['a pointer to itself', queryFor('c00c'), /makes a loop/],
    ['a pointer to the start of its name', queryFor('0161 c00c'), /makes a loop/],
    [
      'two pointers to each other',
      answer(record('c00c', 999, 'c02f c02d'), record('c02f', 1, 'c0000201')),
      /leads forward/,
    ],
    ['a pointer out of the message', queryFor('ffff'), /leads forward/],
    [
      'a long chain of pointers',
      answer(record('c00c', 999, chain), record(hexNumber(0xc000 + 443), 1, '')),
      /128 pointers/,
    ],
    ['a name of 256 bytes', queryFor(longName(62)), /longer than 255/],
    ['a label of 64 bytes', queryFor(`${labels('a'.repeat(64))}00`), /longer than 63/],
    ['a label past the end', `${header('0100', 1)} 0561`, /cut short in a DNS name/],
    ['half a pointer', `${header('0100', 1)} c0`, /cut short in a DNS name/],
    ['more questions than there are', `${header('0100', 0xffff)} ${QUESTION}`, /cut short in a DNS name/],
    ['data past the end', answer(record('c00c', 1, 'c0000201')).slice(0, -2), /cut short in the data/],
    ['an address of 3 bytes', answer(record('c00c', 1, 'c00002')), /A record has the wrong length/],
    ['a name that leaves its record', `${answer(record('c00c', 5, '0161'))} 00`, /CNAME record has the wrong length/],
  ])('%s is malformed', (_, message, problem) => {
    expect(describeFrame(frameOf(message)).problem).toMatch(problem);
  });

  test('a name of 255 bytes is fine', () => {
    expect(describeFrame(frameOf(queryFor(longName(61)))).dns.questions[0].name).toHaveLength(253);
  });

  test('a name does not go on into what follows the datagram', () => {
    const bytes = ethernet(`0800 ${ipv4('11', `${udp(1024, 53, `${header('0100', 1)} 0161`)} 00 0001 0001`)}`);
    expect(describeFrame(bytes)).toMatchObject({ dns: { questions: [] }, problem: 'cut short in a DNS name' });
  });

  test('ten thousand questions are not all read, and the line stays short', () => {
    const frame = describeFrame(frameOf(`${header('0100', 10_001)} ${QUESTION} ${'c00c00010001'.repeat(10_000)}`));
    expect(frame.dns.questions).toHaveLength(512);
    expect(frame.summary).toMatch(/^.{0,200} and 508 more \(only the first 512 DNS entries are read\)$/);
  });

  test('any message is harmless', () => {
    expectHarmless(noise(CASES.map(([message]) => message)).map(frameOf));
  });
});

describe.skipIf(lacks('tshark'))('tshark agrees', () => {
  const FIELDS =
    'dns.flags.response dns.qry.name dns.resp.name dns.resp.ttl dns.a dns.aaaa dns.cname dns.ptr.domain_name';
  function expectAgreement(file) {
    const ours = Array.from(readCapture(file), ({ description: { dns } }) => {
      const records = [...dns.answers, ...dns.authorities, ...dns.additionals].filter(({ type }) => type !== 'OPT');
      const data = ['A', 'AAAA', 'CNAME', 'PTR'].map((wanted) =>
        records.filter(({ type }) => type === wanted).map((one) => one.data),
      );
      const names = [dns.questions, records].map((entries) => entries.map(({ name }) => name));
      return asRow([+dns.response, ...names, records.map(({ ttl }) => ttl), ...data]);
    });
    // The root is the name of an OPT record, which is left out above.
    expect(ours).toEqual(tsharkRows(file, FIELDS).map((row) => row.with(2, row[2].replace('<Root>', ''))));
  }

  test('on the messages above', () => {
    expectAgreement(fileOf(pcapOf([...CASES.map(([message]) => frameOf(message)), ...MDNS_FRAMES])));
  });

  test.skipIf(lacksShared())('on a real query and its cut response', () => {
    expectAgreement(join(capturesFolder, 'snaplen-cut-dns.pcap'));
  });
});

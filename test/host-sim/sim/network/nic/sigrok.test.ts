import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { lacks, scratchFolder } from '../../../../support/outside.js';
import { run } from '../../../../support/scenario.js';

/** What sigrok reads on one node's SPI lines while A pings B. */
function decode(node, stacked, annotations, board = '') {
  const vcd = join(scratchFolder(), 'spi.vcd');
  run(
    `nodes:
  A: { type: host, nic: enc28j60, mac: "02:11:22:33:44:55", ${board} }
  B: { type: host, nic: w5500, mac: "02:66:77:88:99:aa", ${board} }
links: [{ cable: [A, B] }]
traffic: [{ from: A, to: B, ping: 1, at: 200ms }]`,
    { vcd },
  );
  const spi = `spi:clk=${node}.sck:mosi=${node}.mosi:miso=${node}.miso:cs=${node}.cs`;
  const args = ['-I', 'vcd:compress=1000', '-i', vcd, '-P', spi + stacked, '-A', annotations];
  return execFileSync('sigrok-cli', args, { encoding: 'utf8' }).replace(/^\S+: /gm, '');
}

describe.skipIf(lacks('sigrok-cli'))('sigrok', () => {
  test.each(['', 'board: mdbt42q'])(
    "names the ENC28J60's registers as the data sheet has them, with { %s }",
    (board) => {
      const text = decode('A', ',enc28j60', 'enc28j60', board);
      const writes = [...text.matchAll(/^Write Control Register\nReg (\w+)\nData 0x(\w+)$/gm)];
      const first = Object.fromEntries(writes.reverse().map(([, name, value]) => [name, value]));
      expect(first).toEqual({
        ...{ MAADR1: '02', MAADR2: '11', MAADR3: '22', MAADR4: '33', MAADR5: '44', MAADR6: '55' },
        ...{ MACON1: '01', MACON3: '32', MACON4: '40', MABBIPG: '12', MAIPGL: '12', MAIPGH: '0C' },
        ...{ MAMXFLL: 'F2', MAMXFLH: '05', MIREGADR: '00', MIWRL: '00', MIWRH: '00', MICMD: '01' },
        ...{ ERXSTL: '00', ERXSTH: '00', ERXNDL: 'FF', ERXNDH: '19', ERXRDPTL: 'FF', ERXRDPTH: '19' },
        ...{ ERDPTL: '00', ERDPTH: '00', ERXFCON: 'A1', EIE: 'C0', ECON1: '04' },
        // The first frame is an ARP request of 60 bytes.
        ...{ ETXSTL: '00', ETXSTH: '1A', EWRPTL: '00', EWRPTH: '1A', ETXNDL: '3C', ETXNDH: '1A' },
      });
      const reads = new Set([...text.matchAll(/^Read Control Register\nReg (\w+)$/gm)].map(([, name]) => name));
      expect([...reads].sort()).toEqual(['ECON1', 'EIR', 'EPKTCNT', 'ESTAT', 'MAMXFLL', 'MIRDH', 'MIRDL', 'MISTAT']);
      // ARP and then the ping: out with a control byte, and back as a header and a frame with its FCS.
      const buffers = [...text.matchAll(/^(Write|Read) Buffer Memory: Length (\d+)$/gm)].map(
        ([, way, size]) => `${way} ${size}`,
      );
      expect(buffers).toEqual(['Write 61', 'Read 6', 'Read 64', 'Write 99', 'Read 6', 'Read 102']);
      // The chip must be woken before its reset, and until then the decoder cannot know the bank.
      expect(text.split('System Reset Command')[1]).not.toMatch(/Warning/);
    },
  );

  test("reads the W5500's transfers both ways", () => {
    const lines = decode('B', '', 'spi=miso-transfer:mosi-transfer');
    expect(lines).toContain('01 02 03 04\n00 39 00 00\n');
    // The ARP request out of the receive buffer, and the reply into the transmit buffer.
    expect(lines).toMatch(/^01 02 03 FF FF FF FF FF FF 02 11 22 33 44 55 08 06 .*\n.. .. 18 /m);
    expect(lines).toMatch(/^.. .. 14 02 11 22 33 44 55 02 66 77 88 99 AA 08 06 /m);
  });
});

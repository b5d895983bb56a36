import { describe, expect, test } from 'vitest';
import { lacksFirmware } from '../../../support/outside.js';
import { emulate, run } from '../../../support/scenario.js';

const office = (nic, chatter, pings) => `
nodes:
  PC: { type: host }
  LAN: { type: host }
  S: { type: switch }
  B: { type: host, board: pico, nic: ${nic} }
links: [{ cable: [PC, S] }, { cable: [LAN, S] }, { cable: [B, S] }]
traffic:
  - { from: PC, to: B, ping: ${pings}, at: 1s }
  - { from: LAN, chatter: ${chatter} }
duration: ${pings + 2}s`;

describe.each(['enc28j60', 'w5500'])('a Pico with an %s', (nic) => {
  test.skipIf(lacksFirmware())('answers 60 of 60 pings under chatter: 50, on the emulator', async () => {
    const { nodes, warnings } = await emulate(office(nic, 50, 60));
    expect(nodes.PC.pings).toEqual({ sent: 60, answered: 60 });
    expect(warnings).toEqual([]);
  });

  test('does so by its model too', () => {
    const { nodes, warnings } = run(office(nic, 50, 60));
    expect(nodes.PC.pings).toEqual({ sent: 60, answered: 60 });
    expect(warnings).toEqual([]);
  });

  test('is reported as overloaded by ten times as much', () => {
    expect(run(office(nic, 500, 10)).warnings).toEqual([expect.stringMatching(/^B is overloaded/)]);
  });
});

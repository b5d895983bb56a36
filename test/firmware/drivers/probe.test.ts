import { describe, expect, test } from 'vitest';
import { Enc28j60Probe } from '../../../firmware/drivers/enc28j60/probe.js';
import { DIAGNOSIS_NAMES, Probe } from '../../../firmware/drivers/probe.js';
import { W5500Probe } from '../../../firmware/drivers/w5500/probe.js';
import { Enc28j60Model } from '../../../host-sim/models/chips/enc28j60/model.js';
import { MS, Rig, SECOND, Socket } from './rig.js';

const PROBES = { enc28j60: new Enc28j60Probe(), w5500: new W5500Probe() };
const otherThan = (chip) => (chip === 'w5500' ? 'enc28j60' : 'w5500');

function diagnose(socket, chip, meanwhile) {
  const reports = [];
  const report = (diagnosis, revision) => reports.push([DIAGNOSIS_NAMES.split(' ')[diagnosis], revision]);
  new Probe(socket.platform, socket.spi, PROBES[chip], [PROBES[otherThan(chip)]], report);
  meanwhile?.();
  socket.run(6 * SECOND);
  expect(reports).toHaveLength(1);
  return reports[0];
}

describe.each([
  ['enc28j60', 6],
  ['w5500', 4],
])('the probe of the %s', (chip, revision) => {
  test('finds a sound chip, and breaks none of its rules', () => {
    const socket = new Socket(chip);
    expect([diagnose(socket, chip), socket.violations]).toEqual([['working', revision], []]);
  });

  test('finds a chip that a driver had set up', () => {
    const rig = Rig.started(chip, { fullDuplex: true });
    rig.driver.checkTimer.stop();
    expect([diagnose(rig, chip), rig.violations]).toEqual([['working', revision], []]);
  });

  test('tells a missing link from one that takes three seconds', () => {
    const [never, late] = [new Socket(chip), new Socket(chip)];
    never.plug(false);
    late.plug(false);
    expect(diagnose(never, chip)).toEqual(['noLink', revision]);
    expect(diagnose(late, chip, () => (late.run(3000 * MS), late.plug(true)))).toEqual(['working', revision]);
  });

  test.each([
    ['miso-low', 'noChip'],
    ['miso-high', 'noChip'],
    ['miso-floating', 'floatingMiso'],
  ])('takes %s for %s', (fault, diagnosis) => {
    for (let seed = 1; seed <= 20; seed++) {
      const socket = new Socket(chip, { seed });
      socket.chip.inject(fault);
      expect(diagnose(socket, chip)).toEqual([diagnosis, 0]);
    }
  });

  test('knows the other chip', () => {
    expect(diagnose(new Socket(otherThan(chip)), chip)).toEqual(['otherChip', 0]);
  });

  test('knows that some third device answers', () => {
    const socket = new Socket(chip);
    socket.chip.exchange = () => 0xe5;
    expect(diagnose(socket, chip)).toEqual(['unknownChip', 0]);
  });
});

test('an early ENC28J60 on a slow clock is called unreliable', () => {
  const make = (_, surroundings) => new Enc28j60Model(surroundings, { revision: 4 });
  expect(diagnose(new Socket('enc28j60', { make, hertz: 4e6 }), 'enc28j60')).toEqual(['unreliable', 4]);
});

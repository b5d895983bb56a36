import { describe, expect, test } from 'vitest';
import { lacks, lacksInterpreter } from '../../../../support/outside.js';
import { SLOW_WIRE, boardOn, ptyWire, uartImage } from '../../../../support/pty-wire.js';
import { RACY_INPUT } from '../../../../support/tcp-board.js';

/** Nearly the shortest that polling boards can join, since a roll call ends only after 40 silent slots. */
const SLOT = '340ms';
const LONG = { timeout: 300_000 };

describe.skipIf(lacksInterpreter() || lacks('socat'))('a class on real interpreters', RACY_INPUT, () => {
  test('collide shows the draws of every board', LONG, async () => {
    const wire = ptyWire();
    const images = await Promise.all(['10.0.0.1/8', '10.0.0.2/8'].map((ip) => uartImage({ ip: [ip], slot: SLOT })));
    const [teacher] = await Promise.all(images.map((image, index) => boardOn(wire, `board ${index}`, image)));
    const { stdout, stderr } = await teacher.run(['console', 'collide', '--json']);
    expect(stderr).toBe('');
    const { boards, slot } = JSON.parse(stdout);
    expect(slot).toBe(0.34);
    expect(boards.map(({ ip }) => ip).sort()).toEqual(['10.0.0.1', '10.0.0.2']);
    for (const { draws } of boards) draws.forEach((slots, index) => expect(slots).toBeLessThan(2 ** (index + 1)));
  });

  test('doctor lists the other boards, and names an address that is used twice', LONG, async () => {
    const wire = ptyWire();
    const image = await uartImage({ ip: ['10.0.0.7/8'], slot: SLOT });
    const [patient] = await Promise.all(['a', 'b'].map((name) => boardOn(wire, name, image)));
    // `reset()` forgets the port, as it would not forget a board's pins.
    patient.toBoard = (text) => text.replace('try{', `$&${patient.identity};`);
    const options = ['--board', 'pico', '--link', 'uart', '--rate', SLOW_WIRE.rate, '--slot', SLOT];
    const { status, stdout, stderr } = await patient.run(['doctor', ...options]);
    expect(stderr).toBe('');
    expect(stdout).toMatch(/an address is used twice: 10\.0\.0\.7\./);
    expect(stdout).toMatch(/These boards answer:\n {2}02(:..){5} {2}10\.0\.0\.7\n$/);
    expect(status).toBe(1);
  });
});

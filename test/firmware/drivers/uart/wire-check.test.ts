import { describe, expect, test } from 'vitest';
import { Runtime } from '../../../../firmware/core/runtime.js';
import { WireCheck } from '../../../../firmware/drivers/uart/wire-check.js';
import { explain, tuningsFor } from '../../../../host-sim/toolchain/image/links/bench-check.js';
import { linkOf, resolveTarget } from '../../../../host-sim/toolchain/image/target.js';
import { PHYS, bench } from '../../../support/bench.js';

/** Two pins on a breadboard, by their conductances: 4.7 kΩ to 3.3 V, the chip's own 40 kΩ, and a pin that pulls. */
function breadboard({ pullUp = true, shorted = false, tx = 'diode', rx = true }) {
  const PULLS = { input_pullup: [1, 0], input_pulldown: [0, 1], opendrain: [0, 1000] };
  const isHigh = (...sides) => sides.reduce((sum, [up, down]) => sum + up - down, 0) > 0;
  const pin = (read) => ({ pulls: [0, 0], mode(mode) { this.pulls = PULLS[mode] ?? [0, 0]; }, reset() {}, read }); // prettier-ignore
  const wire = () => {
    // A diode with its band at TX lets that pin draw from the wire, and one the wrong way round lets it feed the wire.
    const [up, down] = pins.tx.pulls;
    const through = { plain: [up, down], diode: [0, down], reversed: [up, 0], open: [0, 0] }[tx];
    return isHigh([pullUp ? 8.5 : 0, shorted ? 1e4 : 0], through, rx ? pins.rx.pulls : [0, 0]);
  };
  const atTx = { plain: wire, diode: () => wire() || isHigh(pins.tx.pulls) };
  const pins = {
    tx: pin(atTx[tx] ?? (() => isHigh(pins.tx.pulls))),
    rx: pin(() => (rx ? wire() : isHigh(pins.rx.pulls))),
    needsDiode: true,
  };
  return pins;
}

/** Runs the check on the wire model, among boards given as `[address, rate]`. */
function examine(phy, { wiring = {}, others = [], running = undefined, state = 'up' }) {
  const target = resolveTarget({ board: 'pico', link: [phy] });
  const tunings = tuningsFor(linkOf(target, target.connections[0]));
  const { mount, settle, wire } = bench(phy, 'pico');
  others.forEach(([ip, rate = tunings[0].rate], index) => {
    const { platform, open } = mount(0.9 + (index % 5) / 20);
    const context = { runtime: new Runtime(platform, null), number: 1, mac: [2, 0, 0, 0, 0, index + 1], capacity: 64 };
    const { layers } = tunings.find((tuning) => tuning.rate === rate);
    const port = layers.reduce((below, { make, settings }) => new make(context, below, settings), open(rate));
    port.attach({ ip: 0x0a000000 + ip, receive() {}, ready() {} });
  });
  wire.setState(state);
  const { platform, open } = mount();
  const results = [];
  const attempts = tunings.map((tuning) => ({ ...tuning, open: () => open(tuning.rate) }));
  new WireCheck(platform, [2, 0, 0, 0, 1, 0], breadboard(wiring), attempts, (...numbers) => results.push(numbers));
  settle();
  expect(results).toHaveLength(1);
  return explain(target.connections[0], results[0], running);
}

test.each([
  [{ pullUp: false }, 'no-pull-up'],
  [{ shorted: true }, 'stuck-low'],
  [{ tx: 'open' }, 'tx-not-connected'],
  [{ tx: 'reversed' }, 'tx-not-connected'],
  [{ rx: false }, 'rx-not-connected'],
  [{ tx: 'open', rx: false }, 'not-connected'],
  [{ tx: 'plain' }, 'no-diode'],
])('doctor names the fault in %j', (wiring, diagnosis) => {
  expect(examine('uart', { wiring })).toMatchObject({ ok: false, diagnosis });
});

describe.each(PHYS)('doctor on %s', (phy) => {
  test('finds a lone board sound', () => {
    expect(examine(phy, {})).toMatchObject({ ok: true, summary: 'the wire works, and no other board answers' });
  });

  test('row 32: hears each of a class that answers at once', () => {
    const addresses = Array.from({ length: phy === 'uart' ? 19 : 7 }, (_, index) => index + 1);
    const { ok, others } = examine(phy, { others: addresses.map((ip) => [ip]) });
    expect([ok, others.map(({ ip }) => ip)]).toEqual([true, addresses.map((ip) => `10.0.0.${ip}`)]);
  });

  test('finds the rate that the others have', () => {
    const rate = phy === 'uart' ? 19_200 : 200;
    expect(examine(phy, { others: [[1, rate]] })).toMatchObject({
      diagnosis: 'wrong-rate',
      advice: [`it is flashed with --rate ${rate}`],
    });
  });

  test('notices that nothing comes back', () => {
    expect(examine(phy, { state: 'down' }).diagnosis).toBe('no-echo');
  });
});

test.each([
  [[[1], [1]], undefined, /used twice: 10\.0\.0\.1$/],
  [[[1]], { mac: '02:00:00:00:00:01', ip: '10.0.0.2' }, /used twice: 02:00:00:00:00:01$/],
  [
    [[1]],
    { mac: '02:00:00:00:00:09', ip: '10.0.0.2', rate: 4800 },
    /answer at 9\.6 kb\/s, and this board has 4\.8 kb\/s/,
  ],
])('doctor compares the others %j with the running image %j', (others, running, summary) => {
  expect(examine('uart', { others, running })).toMatchObject({ ok: false, summary: expect.stringMatching(summary) });
});

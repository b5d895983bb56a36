import { BenchCsmaCd } from '../../../../firmware/access/bench-csma-cd.js';
import { CallWait, RollCall } from '../../../../firmware/drivers/uart/roll-call.js';
import { WireDiagnosis, type Tuning } from '../../../../firmware/drivers/uart/wire-check.js';
import { benchTiming } from '../../../scenario/bench-wire/index.js';
import { MOST_STATIONS } from '../../../scenario/bench-wire/limits.js';
import type { LinkSpec } from '../../../scenario/model.js';
import { part } from '../../../scenario/part.js';
import { driverFor } from '../../../scenario/plan/drivers.js';
import { formatIp, formatSplitMac } from '../../../util/addresses.js';
import { MILLISECOND, formatRate } from '../../../util/units.js';
import { PARTS_IMPORT, valueSource } from '../../bundle/plan-source.js';
import type { Connection, Finding, RunningPort, Snippet } from './kind.js';

/** Expressions that set a bench link's hardware up and take it down. */
export interface Opener {
  open(connection: Connection, rate: number): string;
  standIn(connection: Connection, rate: number): string;
  close(connection: Connection, isReal: boolean): string;
  /** Whether the Linux build has been given something in place of the wire. */
  readonly isStandInWired: string;
}

/** Tried in this order when nobody answers at the rate that was asked for. */
const OTHER_RATES = { uart: [9600, 19_200, 4800, 38_400, 2400, 57_600, 115_200], manchester: [100, 200, 150, 50] };
const ATTEMPTS = 16;

/** The rates to call the roll at, the link's own first. */
export function tuningsFor({ medium, rate: first, settings }: LinkSpec): Omit<Tuning, 'open'>[] {
  return [...new Set([first, ...OTHER_RATES[settings.phy!]])].map((rate) => {
    const timing = benchTiming({ ...medium, rate }, rate === first ? medium.access?.slot : undefined);
    const { slot, gap, jam, preamble, firstAttemptGap } = timing;
    const access = part(BenchCsmaCd, { slot, gap, jam, preamble, firstAttemptGap, attempts: ATTEMPTS, draws: [] });
    return { rate, slot, layers: [driverFor(timing), access, part(RollCall, 0)] };
  });
}

export function checkTime(link: LinkSpec): number {
  const slots = tuningsFor(link).map(({ slot }) => slot);
  const silent = 3 * CallWait.First * slots.reduce((sum, slot) => sum + slot);
  return (silent + 4 * CallWait.Each * MOST_STATIONS * Math.max(...slots)) / MILLISECOND;
}

export function checkSnippet(connection: Connection, link: LinkSpec, opener: Opener): Snippet {
  const { board, kind, pins } = connection;
  const { tx, rx = tx } = pins;
  const needsDiode = kind.name === 'uart' && board.family !== 'stm32' && !board.inputOnly.includes(rx!);
  const close = `(isReal ? (${opener.close(connection, true)}) : ${opener.close(connection, false)})`;
  const tunings = tuningsFor(link).map(({ rate, slot, layers }) => {
    const open = `isReal ? ${opener.open(connection, rate)} : ${opener.standIn(connection, rate)}`;
    return `{ rate: ${rate}, slot: ${slot}, layers: ${valueSource(layers)}, open: () => (close(), ${open}) }`;
  });
  return {
    imports: [
      PARTS_IMPORT,
      `import { WireCheck } from 'firmware/drivers/uart/wire-check.js';`,
      `import { macFrom, seedFrom } from 'boards/identity.js';`,
    ],
    value: `{
      const isReal = hasPin('${tx}'), seed = seedFrom(getSerial()), close = () => ${close};
      if (!isReal && !${opener.isStandInWired}) return report(${WireDiagnosis.NotConnected}, ${link.rate}, ${link.rate}, 0);
      close();
      const pins = isReal ? { tx: ${tx}, rx: ${rx}, needsDiode: ${needsDiode} } : null;
      new WireCheck(new BoardPlatform(seed, watchdog), macFrom(seed, 0), pins, [${tunings.join(', ')}], report);
    }`,
  };
}

function fault(diagnosis: string, summary: string, ...advice: string[]): Finding {
  return { ok: false, diagnosis, summary, advice };
}

function wiringFault({ pins: { tx, rx = tx }, kind }: Connection, diagnosis: WireDiagnosis): Finding | undefined {
  const pullUp = 'one 4.7 kΩ resistor goes from the wire to 3.3 V, and the board that feeds it is on';
  const ground = "this board's GND is joined to the others'";
  switch (diagnosis) {
    case WireDiagnosis.StuckLow:
      return fault(
        'stuck-low',
        'the wire is stuck low',
        'the wire touches no ground rail, and the resistor goes to 3.3 V, not to GND',
        'every board on the wire has power: one without it drags the wire down',
        'the wire comes free when one of the boards is unplugged from it',
      );
    case WireDiagnosis.NoPullUp:
      return fault('no-pull-up', 'the wire has no pull-up', pullUp, ground);
    case WireDiagnosis.TxOpen:
      return fault(
        'tx-not-connected',
        `TX is not connected: ${tx} cannot pull the wire low`,
        `${tx} goes to the wire`,
        `a diode there has its band towards ${tx}`,
        'the wire is not tied straight to 3.3 V',
      );
    case WireDiagnosis.RxOpen:
      return fault(
        'rx-not-connected',
        `RX is not connected: ${rx} does not see the wire`,
        `${rx} goes to the wire, with no diode`,
      );
    case WireDiagnosis.NotConnected:
      return fault(
        'not-connected',
        'neither TX nor RX finds a wire',
        `${[...new Set([tx, rx])].join(' and ')} go to the wire`,
        pullUp,
        ground,
      );
    case WireDiagnosis.NoDiode:
      return fault(
        'no-diode',
        `${tx} has no diode, and would drive the wire high`,
        `a Schottky diode has its band at ${tx}`,
      );
    case WireDiagnosis.NoEcho:
      return fault(
        'no-echo',
        'the pins reach the wire, but no frame comes back whole',
        `every board has --link ${kind.name} and the same --rate`,
        'no board has its console on the wire, and no other program sends there',
        pullUp,
      );
    default:
      return undefined;
  }
}

function usedTwice(boards: readonly RunningPort[]): string[] {
  return (['mac', 'ip'] as const).flatMap((key) => {
    const addresses = boards.flatMap((board) => board[key] ?? []);
    return [...new Set(addresses.filter((address, index) => addresses.indexOf(address) < index))];
  });
}

export function explain(connection: Connection, result: readonly number[], running?: RunningPort): Finding {
  const [diagnosis, asked, found, lineErrors, ...numbers] = result;
  const others: RunningPort[] = [];
  for (let at = 0; at < numbers.length; at += 4) {
    const [macHi, macLo, ip] = numbers.slice(at);
    others.push({ mac: formatSplitMac(macHi, macLo), ip: ip ? formatIp(ip) : null });
  }
  others.sort((a, b) => a.mac.localeCompare(b.mac));
  const finding = wiringFault(connection, diagnosis) ?? networkFault(others, running, [asked, found], lineErrors);
  const count = `${others.length || 'no'} other ${others.length > 1 ? 'boards answer' : 'board answers'}`;
  return {
    ...(finding ?? { ok: true, diagnosis: 'working', summary: `the wire works, and ${count}`, advice: [] }),
    others,
  };
}

function networkFault(
  others: readonly RunningPort[],
  running: RunningPort | undefined,
  [asked, found]: readonly number[],
  lineErrors: number,
): Finding | undefined {
  const own = running?.rate ?? asked;
  if (others.length && own !== found) {
    const summary = `the wrong rate: the others answer at ${formatRate(found)}, and this board has ${formatRate(own)}`;
    return fault('wrong-rate', summary, `it is flashed with --rate ${found}`);
  }
  if (!others.length && lineErrors) {
    const summary = `the wrong rate: something sends on the wire, but not at ${formatRate(asked)} or any usual rate`;
    return fault('wrong-rate', summary, 'every board has the same --link and --rate');
  }
  const twice = usedTwice(running ? [running, ...others] : others);
  if (!twice.length) return undefined;
  return fault(
    'address-used-twice',
    `an address is used twice: ${twice.join(', ')}`,
    'each board is flashed with its own --ip and --mac, or with neither',
  );
}

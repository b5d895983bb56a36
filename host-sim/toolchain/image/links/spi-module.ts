import { DIAGNOSIS_NAMES, Diagnosis } from '../../../../firmware/drivers/probe.js';
import { readPieceOf } from '../../../scenario/defaults.js';
import type { Connection, Finding, LinkKind } from './kind.js';

export interface SpiModule extends Pick<LinkKind, 'name' | 'current' | 'notes' | 'driver'> {
  readonly chip: string;
  /** How modules label these pins. */
  readonly labels: Readonly<Record<'sck' | 'miso' | 'mosi' | 'cs' | 'int', string>>;
  /** The classes that probe for this chip and for the other. */
  readonly probes: readonly [expected: string, other: string];
}

/** An ENC28J60 needs 8 to 20 MHz, and every board rounds this to a step within that. */
const SPI_CLOCK = 10_000_000;

const ADAPTER = `import { EspruinoSpi } from 'boards/spi.js';`;

/** What the two kinds of Ethernet module have in common. */
export function spiModule(module: SpiModule): LinkKind {
  const { name, chip, labels, current, notes, driver, probes } = module;
  return {
    name,
    title: `${chip} module`,
    family: 'module',
    peripheral: 'spi',
    signals: ['sck', 'miso', 'mosi', 'cs', 'int'],
    optional: ['int'],
    watched: ['int'],
    current,
    notes,
    driver,

    bus: ({ board, instance, pins: { sck, miso, mosi } }) =>
      `${instance}.setup({ sck: ${sck}, miso: ${miso}, mosi: ${mosi}, baud: ${Math.min(SPI_CLOCK, board.spiClock)} })`,

    hardware: ({ board, instance, pins: { cs, int } }) => ({
      imports: [ADAPTER],
      value: `new EspruinoSpi(${instance}, ${cs}, ${int ?? null}, ${readPieceOf(board)}, watchdog)`,
    }),

    standIn: ({ board }) => ({
      imports: [ADAPTER, `import { NOTHING } from 'boards/stand-in.js';`],
      value: `new EspruinoSpi(NOTHING, NOTHING, null, ${readPieceOf(board)}, watchdog)`,
    }),

    wiring: ({ pins }, powered) => [
      { from: 'GND', to: 'GND' },
      powered
        ? { from: '3.3', to: 'VCC (3.3 V)' }
        : { from: 'own supply', to: 'VCC (3.3 V)', note: 'join the grounds' },
      ...(['sck', 'miso', 'mosi', 'cs'] as const).map((signal) => ({ from: pins[signal]!, to: labels[signal] })),
      ...(pins.int ? [{ from: pins.int, to: labels.int, note: 'or --pin int=none, to poll' }] : []),
    ],

    check: () => ({
      imports: [
        `import { Probe } from 'firmware/drivers/probe.js';`,
        `import { Enc28j60Probe } from 'firmware/drivers/enc28j60/probe.js';`,
        `import { W5500Probe } from 'firmware/drivers/w5500/probe.js';`,
      ],
      value: `new Probe(platform, hardware, new ${probes[0]}(), new ${probes[1]}(), report)`,
    }),

    explain(connection, [diagnosis, revision]) {
      const [summary, ...advice] = explanations(module, connection, revision)[diagnosis as Diagnosis];
      return { ok: diagnosis === Diagnosis.Working, diagnosis: DIAGNOSIS_NAMES.split(' ')[diagnosis], summary, advice };
    },
  };
}

function explanations(
  { name, chip, labels, current }: SpiModule,
  { pins }: Connection,
  revision: number,
): Record<Diagnosis, [Finding['summary'], ...Finding['advice']]> {
  const wire = (signal: keyof SpiModule['labels']): string => `${pins[signal]} goes to ${labels[signal]}`;
  const power = `the module has 3.3 V, from a supply that can give ${current} mA, and shares its ground with the board`;
  const other = name === 'w5500' ? 'enc28j60' : 'w5500';
  return {
    [Diagnosis.Working]: [`the ${chip} (revision ${revision}) answers and has a link`],
    [Diagnosis.NoLink]: [
      `the ${chip} (revision ${revision}) answers, but has no link`,
      'the Ethernet cable is in at both ends, and the other end is switched on',
      'two modules that are joined directly have a crossover cable',
      ...(name === 'enc28j60' ? ['the other end can run at 10 Mb/s'] : []),
    ],
    [Diagnosis.NoChip]: [
      'no chip answers: MISO never changes',
      power,
      wire('cs'),
      `${wire('sck')}, ${wire('miso')} and ${wire('mosi')}, with the last two not swapped`,
      "nothing holds the module's RESET pin low",
    ],
    [Diagnosis.FloatingMiso]: [
      'MISO floats: it reads differently every time',
      `${wire('miso')}, and the wire is sound`,
      wire('cs'),
      'nothing else, such as an SD card adapter, drives MISO',
    ],
    [Diagnosis.OtherChip]: [`the wrong chip: ${other.toUpperCase()} answers, not ${chip}`, `--link says ${other}`],
    [Diagnosis.UnknownChip]: [
      'the wrong chip: something answers, but it is neither an ENC28J60 nor a W5500',
      `the chip is marked ${chip}: a W5100 or W5200 will not do`,
      wire('cs'),
    ],
    [Diagnosis.Unreliable]: [
      `the ${chip} answers, but its registers do not hold their values`,
      power,
      'the wires are 10 cm or shorter',
    ],
  };
}

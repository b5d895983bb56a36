import { DIAGNOSIS_NAMES, Diagnosis } from '../../../../firmware/drivers/probe.js';
import { readPieceOf } from '../../../scenario/defaults.js';
import { CHIPS, CHIP_NAMES, SPI_CLOCK, type ChipName } from '../../../scenario/schema/chips.js';
import { formatRate } from '../../../util/units.js';
import type { Connection, Finding, LinkKind } from './kind.js';

const ADAPTER = `import { EspruinoSpi } from 'boards/spi.js';`;

const probeOf = (chip: ChipName): string => `${CHIPS[chip].driver.name}Probe`;
const othersThan = (chip: ChipName): ChipName[] => CHIP_NAMES.filter((other) => other !== chip);

/** An Ethernet module with this chip on it. */
export function spiModule(name: ChipName): LinkKind {
  const { title: chip, article, labels, current, volts, driver } = CHIPS[name];
  return {
    name,
    title: `${chip} module`,
    family: 'module',
    peripheral: 'spi',
    signals: ['sck', 'miso', 'mosi', 'cs', 'int'],
    optional: ['int'],
    watched: ['int'],
    current,
    notes: [
      `${article} ${chip} takes ${volts} V. Give a module 5 V only at a pin marked 5V, which leads to its own regulator.`,
    ],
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
        ...CHIP_NAMES.map((each) => `import { ${probeOf(each)} } from 'firmware/drivers/${each}/probe.js';`),
      ],
      value: `new Probe(platform, hardware, new ${probeOf(name)}(), [${othersThan(name)
        .map((other) => `new ${probeOf(other)}()`)
        .join()}], report)`,
    }),

    explain(connection, [diagnosis, revision]) {
      const [summary, ...advice] = explanations(name, connection, revision)[diagnosis as Diagnosis];
      return { ok: diagnosis === Diagnosis.Working, diagnosis: DIAGNOSIS_NAMES.split(' ')[diagnosis], summary, advice };
    },
  };
}

function explanations(
  name: ChipName,
  { pins }: Connection,
  revision: number,
): Record<Diagnosis, [Finding['summary'], ...Finding['advice']]> {
  const { title: chip, labels, current, rates } = CHIPS[name];
  const wire = (signal: keyof typeof labels): string => `${pins[signal]} goes to ${labels[signal]}`;
  const power = `the module has 3.3 V, from a supply that can give ${current} mA, and shares its ground with the board`;
  const other = othersThan(name).join(' or ');
  const known = Object.values(CHIPS).map(({ article, title }) => `${article.toLowerCase()} ${title}`);
  return {
    [Diagnosis.Working]: [`the ${chip} (revision ${revision}) answers and has a link`],
    [Diagnosis.NoLink]: [
      `the ${chip} (revision ${revision}) answers, but has no link`,
      'the Ethernet cable is in at both ends, and the other end is switched on',
      'two modules that are joined directly have a crossover cable',
      ...(rates.length === 1 ? [`the other end can run at ${formatRate(rates[0])}`] : []),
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
      `the wrong chip: something answers, but it is neither ${known.join(' nor ')}`,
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

// The Ethernet chips. A new one needs an entry here, and its model a line in models/chips/create.ts.
import type { Part } from '../../../firmware/core/assemble.js';
import type { PortContext } from '../../../firmware/core/runtime.js';
import { Enc28j60 } from '../../../firmware/drivers/enc28j60/driver.js';
import { hashTableOf } from '../../../firmware/drivers/enc28j60/hash.js';
import { W5500 } from '../../../firmware/drivers/w5500/driver.js';

/** What can be done to a chip. docs/chip-models.md says what each fault does. */
export const CHIP_FAULTS = [
  'reset',
  'stuck-transmit',
  'late-collision',
  'link-loss',
  'overflow',
  'corrupt-length',
  'torn-read',
  'slow-start',
  'miso-low',
  'miso-high',
  'miso-floating',
  'miso-restored',
] as const;
export type ChipFault = (typeof CHIP_FAULTS)[number];

/** Hertz. An ENC28J60 needs 8 to 20 MHz, and every board rounds this to a step within that. */
export const SPI_CLOCK = 10_000_000;

export interface ChipFacts {
  /** As it is printed on the chip, and with its article. */
  readonly title: string;
  readonly article: 'A' | 'An';
  /** In firmware/drivers/NAME/driver.ts. Beside it, probe.ts has a class of the same name with `Probe` added. */
  readonly driver: Part<PortContext, unknown>['make'];
  /** For a chip that can filter multicast addresses by a hash. */
  readonly hashTableOf?: typeof hashTableOf;
  /** Bits a second. */
  readonly rates: readonly number[];
  /** Whether it does autonegotiation. If not, its link partner falls back to half duplex. */
  readonly negotiates: boolean;
  readonly lacks: readonly ChipFault[];
  /** How modules label these pins. */
  readonly labels: Readonly<Record<'sck' | 'miso' | 'mosi' | 'cs' | 'int', string>>;
  readonly volts: string;
  /** Milliamps at the peak. */
  readonly current: number;
}

const FACTS = {
  enc28j60: {
    title: 'ENC28J60',
    article: 'An',
    driver: Enc28j60,
    hashTableOf,
    rates: [10e6],
    negotiates: false,
    lacks: ['torn-read', 'slow-start'],
    labels: { sck: 'SCK', miso: 'SO (MISO)', mosi: 'SI (MOSI)', cs: 'CS', int: 'INT' },
    volts: '3.1 to 3.6',
    current: 180,
  },
  w5500: {
    title: 'W5500',
    article: 'A',
    driver: W5500,
    rates: [10e6, 100e6],
    negotiates: true,
    lacks: ['late-collision'],
    labels: { sck: 'SCLK', miso: 'MISO', mosi: 'MOSI', cs: 'SCS', int: 'INT' },
    volts: '3.0 to 3.6',
    current: 130,
  },
} satisfies Record<string, ChipFacts>;

export type ChipName = keyof typeof FACTS;
export const CHIPS: Readonly<Record<ChipName, ChipFacts>> = FACTS;
export const CHIP_NAMES = Object.keys(CHIPS) as ChipName[];

export function faultsOf(chip: ChipName): ChipFault[] {
  return CHIP_FAULTS.filter((fault) => !CHIPS[chip].lacks.includes(fault));
}

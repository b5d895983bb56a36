import type { ArmProfile } from '../../../../boards/profiles.js';
import type { Random } from '../../../../firmware/core/random.js';
import type { Firmware } from '../firmware-file.js';
import { Microcontroller, type ConsoleLink } from '../microcontroller.js';
import { row } from '../registers.js';
import { addRtc, addTimer } from './counters.js';
import { Gpio } from './gpio.js';
import { Peripheral } from './peripheral.js';
import { SoftDevice } from './soft-device.js';
import { addSpi } from './spi.js';
import { addUart } from './uart.js';

const HERTZ = 64e6;
const PRIORITY_BITS = 3;
const WAIT_STATES = 2;
const RESET_PIN = 21;
const BOOTLOADER = 0x7_8000;
/** Nordic's start-up code also copies the padding behind the variables' first values, which a file need not hold. */
const BSS_ALIGNMENT = 32;

/** The nRF52832: a Cortex-M4F whose flash has a cache of 2 KB. Addresses are from its product specification. */
export class Nrf52 extends Microcontroller {
  readonly link: ConsoleLink;
  private readonly softDevice: SoftDevice;

  constructor(facts: ArmProfile, firmware: Firmware, random: Random) {
    super({ ...facts, isM4: true, cacheLines: 128, flashAlias: 0 }, firmware, HERTZ, PRIORITY_BITS);
    const { core } = this;
    core.flashEnd += BSS_ALIGNMENT;
    const gpio = new Gpio(this);
    addUart(this, gpio);
    addSpi(this, gpio);
    addTimer(this, 9);
    addRtc(this, 17);
    // Espruino reads the time from the SoftDevice's own counter.
    const clock = addRtc(this, 11);
    this.softDevice = new SoftDevice(this, random, () => clock.start());
    this.link = this.softDevice.central;

    const oscillators = new Peripheral(this, 0);
    oscillators.task(0x008, oscillators.event(0x104));
    oscillators.registers.inert(0x518);

    // Espruino feeds the watchdog whether or not it runs.
    this.registersAt(0x4001_0000).inert(0x600);

    // A Puck.js sets NFC up, and a timer for it. No reader ever comes near.
    for (const base of [0x4000_5000, 0x4001_b000]) this.registersAt(base).inert(...row(0, 0x400));

    core.waitStates = WAIT_STATES;
    this.registersAt(0x4001_e000).stored(0x540, { written: (value) => (core.cacheOff = value & 1 ? 0 : -1) });

    const constants = (base: number, values: Record<number, number>): void => {
      for (const [offset, value] of Object.entries(values)) this.registersAt(base).live(Number(offset), () => value);
    };
    // The factory's information: the flash's pages, the serial number, and the addresses for Bluetooth and NFC.
    constants(0x1000_0000, { 0x010: 4096, 0x014: facts.flashSize / 4096, 0x060: random.next(), 0x064: random.next() });
    for (const offset of [...row(0xa4, 2), ...row(0x450, 3)]) constants(0x1000_0000, { [offset]: random.next() });
    // The user's: as after a first start, which sets the reset pin up and restarts.
    constants(0x1000_1000, { 0x014: BOOTLOADER, 0x200: RESET_PIN, 0x204: RESET_PIN, 0x20c: -1 });
    // The revision, by which the firmware chooses its workarounds. None is for this one.
    constants(0xf000_0fe0, Object.fromEntries(row(0, 4).map((offset) => [offset, 0])));
  }

  override supervisorCall(number: number): void {
    this.softDevice.call(number);
  }
}

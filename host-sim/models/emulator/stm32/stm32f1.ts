import type { ArmProfile } from '../../../../boards/profiles.js';
import type { Random } from '../../../../firmware/core/random.js';
import type { Firmware } from '../firmware-file.js';
import { field, row } from '../registers.js';
import { addAdc } from './adc.js';
import { addExti } from './exti.js';
import { F1_FLASH, FlashController } from './flash.js';
import { GpioF1 } from './gpio.js';
import { Rcc } from './rcc.js';
import { addRtcF1 } from './rtc.js';
import { addSpi } from './spi.js';
import { Stm32 } from './stm32.js';
import { addTimer } from './timer.js';
import { addUsart } from './usart.js';
import { UsbF1 } from './usb-f1.js';
import { UsbHost } from './usb-host.js';

const HSI = 8e6;

/** The STM32F103: a Cortex-M3 whose flash has a prefetch buffer and no cache. Addresses are from its manual, RM0008. */
export class Stm32F1 extends Stm32 {
  readonly gpio: GpioF1 = new GpioF1(this);
  readonly link: UsbHost = new UsbHost(this.events, new UsbF1(this));
  protected readonly flashController: FlashController = new FlashController(this, F1_FLASH);

  constructor(facts: ArmProfile, firmware: Firmware, random: Random) {
    super({ ...facts, isM4: false, cacheLines: 1 }, firmware, HSI);
    const rcc = new Rcc(
      this,
      {
        base: 0x4002_1000,
        offsets: { CFGR: 0x04, BDCR: 0x20, CSR: 0x24 },
        inert: row(0x08, 6),
        prescalers: 8,
        hsi: HSI,
        lsi: 40_000,
        pll: (crystal, cfgr) => crystal * (field(cfgr, 18, 4) + 2),
      },
      facts.hasWatchCrystal,
    );
    addRtcF1(this, rcc);
    addExti(this, 0x4001_0400, 0x4001_0008);
    addTimer(this, 0x4000_1400, 55);
    for (const base of [0x4001_2400, 0x4001_2800, 0x4001_3c00]) addAdc(this, base, 1.43, random);
    addSpi(this, 'SPI1', 0x4001_3000, 35, 2);
    addSpi(this, 'SPI2', 0x4000_3800, 36, 1);
    addSpi(this, 'SPI3', 0x4000_3c00, 51, 1);
    addUsart(this, 'USART1', 0x4001_3800, 37, 2);
    addUsart(this, 'USART2', 0x4000_4400, 38, 1);
    addUsart(this, 'USART3', 0x4000_4800, 39, 1);
    addUsart(this, 'USART4', 0x4000_4c00, 52, 1);
    addUsart(this, 'USART5', 0x4000_5000, 53, 1);
    // Power control.
    this.registersAt(0x4000_7000).inert(0);
    for (const offset of row(0, 3)) this.registersAt(0x1fff_f7e8).stored(offset, { reset: random.next() });
  }
}

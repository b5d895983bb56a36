import type { ArmProfile } from '../../../../boards/profiles.js';
import type { Random } from '../../../../firmware/core/random.js';
import type { Firmware } from '../firmware-file.js';
import { field, row } from '../registers.js';
import { addAdc } from './adc.js';
import { addExti } from './exti.js';
import { F4_FLASH, FlashController } from './flash.js';
import { GpioF4 } from './gpio.js';
import { Rcc } from './rcc.js';
import { addRtcF4 } from './rtc.js';
import { addSpi } from './spi.js';
import { Stm32 } from './stm32.js';
import { addTimer } from './timer.js';
import { addUsart } from './usart.js';
import { UsbF4 } from './usb-f4.js';
import { UsbHost } from './usb-host.js';

const HSI = 16e6;
const RCC = 0x4002_3800;

/** The STM32F401 and F411: a Cortex-M4F whose flash has a cache of 64 lines. Addresses are from their manual, RM0368. */
export class Stm32F4 extends Stm32 {
  readonly gpio: GpioF4 = new GpioF4(this);
  readonly link: UsbHost = new UsbHost(this.events, new UsbF4(this));
  protected readonly flashController: FlashController = new FlashController(this, F4_FLASH);

  constructor(facts: ArmProfile, firmware: Firmware, random: Random) {
    super({ ...facts, isM4: true, cacheLines: 64 }, firmware, HSI);
    const pll = this.registersAt(RCC).stored(0x04, { reset: 0x2400_3010 });
    const rcc = new Rcc(
      this,
      {
        base: RCC,
        offsets: { CFGR: 0x08, BDCR: 0x70, CSR: 0x74 },
        inert: row(0x0c, 15),
        prescalers: 10,
        hsi: HSI,
        lsi: 32_000,
        pll: (crystal) =>
          ((crystal / field(pll.value, 0, 6)) * field(pll.value, 6, 9)) / (2 * field(pll.value, 16, 2) + 2),
      },
      facts.hasWatchCrystal,
    );
    addRtcF4(this, rcc);
    addExti(this, 0x4001_3c00, 0x4001_3808);
    addTimer(this, 0x4000_0c00, 50);
    addAdc(this, 0x4001_2000, 0.76, random);
    addSpi(this, 'SPI1', 0x4001_3000, 35, 2);
    addSpi(this, 'SPI2', 0x4000_3800, 36, 1);
    addSpi(this, 'SPI3', 0x4000_3c00, 51, 1);
    addUsart(this, 'USART1', 0x4001_1000, 37, 2);
    addUsart(this, 'USART2', 0x4000_4400, 38, 1);
    addUsart(this, 'USART6', 0x4001_1400, 71, 2);
    // Power control, and what the converters share.
    this.registersAt(0x4000_7000).inert(0);
    this.registersAt(0x4001_2300).inert(4);
    for (const offset of row(0, 3)) this.registersAt(0x1fff_7a10).stored(offset, { reset: random.next() });
  }
}

import { Alarm } from '../../engine/engine.js';
import { exchangeOn } from '../pin.js';
import { field } from '../registers.js';
import type { Apb, Stm32 } from './stm32.js';

const enum Cr1 {
  SPE = 1 << 6,
  /** Lowest bit first, 16-bit words, and a single data line. */
  NotModelled = (1 << 7) | (1 << 11) | (1 << 15),
}

const enum Cr2 {
  RXNEIE = 1 << 6,
  TXEIE = 1 << 7,
}

const enum Sr {
  RXNE = 1,
  TXE = 2,
  OVR = 1 << 6,
  BSY = 1 << 7,
}

/** An SPI master. One byte can wait while another is being shifted. */
export function addSpi(chip: Stm32, name: string, base: number, interrupt: number, bus: Apb): void {
  const { core, events, gpio } = chip;
  const registers = chip.registersAt(base);
  const [sck, miso, mosi] = ['sck', 'miso', 'mosi'].map((signal) => `${name}.${signal}`);
  let status: number = Sr.TXE;
  let waiting = 0;
  let shifting = 0;
  let received = 0;

  const bitTime = (): number => chip.busTime(bus) * (2 << field(cr1.value, 3, 3));
  const update = (): void => {
    const causes = (cr2.value & Cr2.RXNEIE ? Sr.RXNE : 0) | (cr2.value & Cr2.TXEIE ? Sr.TXE : 0);
    core.nvic.setLevel(interrupt, (status & causes) !== 0);
  };
  const startNext = (): void => {
    if (!(status & (Sr.TXE | Sr.BSY)) && cr1.value & Cr1.SPE) {
      if (cr1.value & Cr1.NotModelled)
        core.fail(`${name} is modelled with bytes, highest bit first, on two data lines`);
      shifting = waiting;
      status |= Sr.TXE | Sr.BSY;
      events.after(byteEnd, 8 * bitTime());
    }
    update();
  };
  const byteEnd = new Alarm(() => {
    const pins = { sck: gpio.pinOf(sck), miso: gpio.pinOf(miso), mosi: gpio.pinOf(mosi) };
    const byte = exchangeOn(pins, shifting, 1e9 / bitTime(), cr1.value & 3);
    if (status & Sr.RXNE) status |= Sr.OVR;
    else received = byte;
    status = (status | Sr.RXNE) & ~Sr.BSY;
    startNext();
  });

  const cr1 = registers.stored(0x00, { written: startNext });
  const cr2 = registers.stored(0x04, { written: update });
  registers.live(0x08, () => {
    const shown = status;
    // An overrun is cleared by reading the data and then the status.
    if (!(status & Sr.RXNE)) status &= ~Sr.OVR;
    return shown;
  });
  registers.live(
    0x0c,
    () => {
      status &= ~Sr.RXNE;
      update();
      return received;
    },
    (value) => {
      waiting = value & 0xff;
      status &= ~Sr.TXE;
      startNext();
    },
  );
  registers.inert(0x10, 0x1c);
}

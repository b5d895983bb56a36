import { UartLine } from '../uart-line.js';
import type { Apb, Stm32 } from './stm32.js';

/** RXNE, TC and TXE have their interrupt enables in the same bits of CR1. */
const enum Sr {
  FE = 1 << 1,
  ORE = 1 << 3,
  RXNE = 1 << 5,
  TC = 1 << 6,
  TXE = 1 << 7,
}

const enum Cr1 {
  RE = 1 << 2,
  TE = 1 << 3,
  UE = 1 << 13,
  /** Parity, nine bits, and eight samples a bit. */
  NotModelled = (1 << 10) | (1 << 12) | (1 << 15),
}

export function addUsart(chip: Stm32, name: string, base: number, interrupt: number, bus: Apb): void {
  const { core, gpio } = chip;
  const registers = chip.registersAt(base);
  const [tx, rx] = [`${name}.tx`, `${name}.rx`];
  let status = Sr.TXE | Sr.TC;
  let waiting = 0;
  let received = 0;

  const update = (): void => {
    if (!(status & Sr.TXE) && !line.isSending && (cr1.value & (Cr1.UE | Cr1.TE)) === (Cr1.UE | Cr1.TE)) {
      status |= Sr.TXE;
      line.send(waiting);
    }
    const causes = status | (status & Sr.ORE ? Sr.RXNE : 0);
    core.nvic.setLevel(interrupt, (causes & cr1.value & (Sr.RXNE | Sr.TC | Sr.TXE)) !== 0);
  };
  const line = new UartLine(chip.events, {
    setLine: (high) => gpio.setSignal(tx, high),
    sent() {
      if (status & Sr.TXE) status |= Sr.TC;
      update();
    },
    received(byte, isFramed) {
      if (!(cr1.value & Cr1.RE)) return;
      if (status & Sr.RXNE) status |= Sr.ORE;
      else received = byte;
      status |= Sr.RXNE | (isFramed ? 0 : Sr.FE);
      update();
    },
  });
  const setUp = (): void => {
    if (cr1.value & Cr1.NotModelled) core.fail(`${name} is modelled with eight bits and no parity`);
    line.setRate(cr1.value & Cr1.UE && divider.value ? 1e9 / (chip.busTime(bus) * divider.value) : 0);
    update();
  };
  const listen = (): void => line.hear(gpio.pinOf(rx)?.level ?? true);
  chip.edgeListeners.push(listen);
  gpio.routeListeners.push(listen);

  registers.live(
    0x00,
    () => status,
    (value) => {
      status &= value | ~(Sr.RXNE | Sr.TC);
      update();
    },
  );
  registers.live(
    0x04,
    () => {
      status &= ~(Sr.RXNE | Sr.ORE | Sr.FE);
      update();
      return received;
    },
    (value) => {
      waiting = value;
      status &= ~(Sr.TXE | Sr.TC);
      update();
    },
  );
  const divider = registers.stored(0x08, { written: setUp });
  const cr1 = registers.stored(0x0c, { written: setUp });
  registers.inert(0x10, 0x14);
}

// The registers that every Cortex-M has: the NVIC's, the system control block's and SysTick's.
import { Alarm } from '../engine/engine.js';
import { FIRST_INTERRUPT, INTERRUPTS, SYSTICK } from './core/nvic.js';
import type { Microcontroller } from './microcontroller.js';
import { field, row, type Registers } from './registers.js';

const enum Offset {
  SYST_CSR = 0x010,
  SYST_RVR = 0x014,
  SYST_CVR = 0x018,
  ISER = 0x100,
  ICER = 0x180,
  ISPR = 0x200,
  ICPR = 0x280,
  IPR = 0x400,
  ICSR = 0xd04,
  VTOR = 0xd08,
  AIRCR = 0xd0c,
  SCR = 0xd10,
  SHPR = 0xd18,
  SHCSR = 0xd24,
  CPACR = 0xd88,
}

const enum Csr {
  ENABLE = 1,
  TICKINT = 2,
  /** Counts the core's clock, and not an eighth of it. */
  CLKSOURCE = 4,
  /** The counter has reached 0 since the last read. */
  COUNTFLAG = 0x1_0000,
}

const SYSRESETREQ = 4;
const SLEEPDEEP = 4;
/** The vector table is aligned to 128 bytes or more. */
const VECTORS_MASK = ~0x7f;
const FIRST_CONFIGURABLE = 4;

export function addSystemControl(chip: Microcontroller, priorityBits: number, onSysTickStart: () => void): void {
  const { core } = chip;
  const { nvic } = core;
  const registers = chip.registersAt(0xe000_e000);
  nvic.priorityMask = (0xff00 >> priorityBits) & 0xff;

  /** Registers with one bit for each interrupt, where a written 1 acts. */
  const bits = (first: Offset, isSet: (exception: number) => boolean, act: (exception: number) => void): void =>
    row(first, INTERRUPTS / 32).forEach((offset, index) => {
      const base = FIRST_INTERRUPT + 32 * index;
      const read = (): number => {
        let word = 0;
        for (let bit = 0; bit < 32; bit++) if (isSet(base + bit)) word |= 1 << bit;
        return word;
      };
      registers.live(offset, read, (value) => {
        for (let bit = 0; bit < 32; bit++) if (value & (1 << bit)) act(base + bit);
        nvic.changed();
      });
    });
  const isEnabled = (exception: number): boolean => nvic.enabled[exception] === 1;
  const isPending = (exception: number): boolean => nvic.pending.has(exception);
  bits(Offset.ISER, isEnabled, (exception) => (nvic.enabled[exception] = 1));
  bits(Offset.ICER, isEnabled, (exception) => (nvic.enabled[exception] = 0));
  bits(Offset.ISPR, isPending, (exception) => nvic.pend(exception));
  bits(Offset.ICPR, isPending, (exception) => nvic.unpend(exception));

  /** Registers with one byte for each exception. */
  const priorities = (first: Offset, firstException: number, count: number): void =>
    row(first, count / 4).forEach((offset, index) => {
      const written = (value: number): void => {
        for (let byte = 0; byte < 4; byte++) {
          nvic.priorities[firstException + 4 * index + byte] = field(value, 8 * byte, 8) & nvic.priorityMask;
        }
        nvic.changed();
      };
      registers.stored(offset, { written });
    });
  priorities(Offset.IPR, FIRST_INTERRUPT, INTERRUPTS);
  priorities(Offset.SHPR, FIRST_CONFIGURABLE, FIRST_INTERRUPT - FIRST_CONFIGURABLE);

  registers.live(
    Offset.ICSR,
    () => nvic.current,
    () => core.fail('pending an exception through ICSR is not modelled'),
  );
  registers.live(
    Offset.VTOR,
    () => nvic.vectors,
    (value) => (nvic.vectors = value & VECTORS_MASK),
  );
  registers.stored(Offset.AIRCR, {
    written(value) {
      if (value & SYSRESETREQ) core.fail('the firmware reset the processor');
      const priorityGroup = field(value, 8, 3);
      if (priorityGroup > 7 - priorityBits) core.fail('subpriorities are not modelled');
    },
  });
  registers.stored(Offset.SCR, { written: (value) => value & SLEEPDEEP && core.fail('deep sleep is not modelled') });
  registers.inert(Offset.SHCSR, Offset.CPACR);
  addSysTick(chip, registers, onSysTickStart);
}

function addSysTick(chip: Microcontroller, registers: Registers, onStart: () => void): void {
  const { events } = chip;
  const reload = registers.stored(Offset.SYST_RVR);
  const tickTime = (): number => chip.cycleTime * (control.value & Csr.CLKSOURCE ? 1 : 8);
  /** When the counter next reaches 0. */
  let zeroAt = 0;
  let countFlag = 0;
  const zero = new Alarm(() => {
    countFlag = Csr.COUNTFLAG;
    if (control.value & Csr.TICKINT) chip.core.nvic.pend(SYSTICK);
    restart();
  });
  const restart = (): void => {
    if (control.value & Csr.ENABLE) events.at(zero, (zeroAt = events.now + (reload.value + 1) * tickTime()));
    else events.cancel(zero);
  };
  const control = registers.stored(Offset.SYST_CSR, {
    read(value) {
      const seen = (value & ~Csr.COUNTFLAG) | countFlag;
      countFlag = 0;
      return seen;
    },
    written(value, before) {
      if ((value ^ before) & Csr.ENABLE) restart();
      if (value & Csr.ENABLE) onStart();
    },
  });
  const count = (): number => (zero.armed ? Math.min(reload.value, Math.ceil((zeroAt - events.now) / tickTime())) : 0);
  registers.live(Offset.SYST_CVR, count, () => {
    countFlag = 0;
    restart();
  });
}

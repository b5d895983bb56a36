import { Engine, type Alarm } from '../engine/engine.js';
import { RAM_START } from './core/block.js';
import { Core, readFrom, type Bus, type Memories } from './core/core.js';
import { EmulatorFault, hex } from './core/fault.js';
import type { Firmware } from './firmware-file.js';
import { Pin } from './pin.js';
import { Registers, type Register } from './registers.js';
import { addSystemControl } from './system-control.js';

/** RAM holds this at power-up, so that what the firmware has written stands out. */
const UNWRITTEN = 0xa5;
/** An access to a peripheral crosses a bridge to a slower bus. */
const BUS_CYCLES = 2;
/** So that the core's counts stay small. */
const LONGEST_RUN = 1 << 24;
/**
 * While it reports too much recursion, Espruino can push nearly this many bytes into its own variables. The chip does not
 * notice and a board runs on, so only a deeper overflow ends the run.
 */
const STACK_OVERRUN = 512;

/** The firmware read past the end of its file. */
export class CutFirmware extends EmulatorFault {}

/** Memory outside the chip, which the host fills and reads. */
export interface ExternalMemory {
  readonly start: number;
  readonly size: number;
  read(offset: number, size: number): number;
  write(offset: number, value: number, size: number): void;
}

/** The computer at the other end of a board's USB cable or Bluetooth link. */
export interface ConsoleLink {
  onData: (text: string) => void;
  connect(): void;
  disconnect(): void;
  write(text: string): void;
}

/** An engine that tells when an alarm is set, since the core may be running towards a later time. */
class PeripheralEngine extends Engine {
  constructor(private readonly onSet: (time: number) => void) {
    super();
  }

  override at(alarm: Alarm, time: number): void {
    super.at(alarm, time);
    this.onSet(time);
  }
}

/** A core, its pins and its peripherals, on a clock of their own. Times are nanoseconds since power-up. */
export abstract class Microcontroller implements Bus {
  readonly core: Core;
  /** What the peripherals will do next. Its `now` is their time: that of an event, or of an access by the core. */
  readonly events: Engine = new PeripheralEngine((time) => this.stopBy(time));
  readonly pins = new Map<string, Pin>();
  abstract readonly link: ConsoleLink;
  external: ExternalMemory | undefined;
  readonly stackTop: number;
  instructions = 0;
  timeAsleep = 0;
  /** Nanoseconds for one cycle of the core. */
  cycleTime: number;
  /** How fast the 32 kHz oscillator runs, from which Espruino takes the time: 1 is exact. */
  slowClock = 1;
  /** Each hears of every edge on every pin. */
  readonly edgeListeners: ((pin: Pin) => void)[] = [];
  /** When the core's count of cycles was last 0. */
  private time = 0;
  private hasStarted = false;
  private isStopping = false;
  private readonly registers = new Map<number, Register>();
  private stackEnd = RAM_START;

  constructor(
    memories: Memories,
    private readonly firmware: Firmware,
    hertz: number,
    priorityBits: number,
  ) {
    const core = (this.core = new Core(memories, this));
    this.cycleTime = 1e9 / hertz;
    new Uint8Array(core.ram.buffer).fill(UNWRITTEN);
    new Uint8Array(core.flash.buffer).set(firmware.bytes, firmware.start);
    core.flashEnd = firmware.start + firmware.bytes.length;
    addSystemControl(this, priorityBits, () => this.started());
    core.reset(firmware.start);
    this.stackTop = core.lowestSp;
  }

  /** Bytes between the top of the stack and the firmware's variables. */
  get stackSize(): number {
    return this.stackTop - this.stackEnd;
  }

  /** The fewest that were left: below 0 after an overrun. */
  get stackFree(): number {
    return this.core.lowestSp - this.stackEnd;
  }

  now(): number {
    return this.time + (this.core.cycles + this.core.cyclesIntoBlock) * this.cycleTime;
  }

  /** When it next has something to do. */
  nextTime(): number {
    this.core.nvic.dispatch();
    return this.core.isAsleep ? Math.max(this.time, this.events.nextTime()) : this.now();
  }

  /** The core may overshoot by one block. A call of `stop` ends the run sooner. */
  runUntil(until: number): void {
    const { core, events } = this;
    this.isStopping = false;
    while (this.time < until && !this.isStopping) {
      events.runUntil(this.time);
      core.nvic.dispatch();
      const next = Math.min(until, events.nextTime());
      if (core.isAsleep) {
        if (this.isStopping) return;
        this.timeAsleep += next - this.time;
        this.time = next;
        continue;
      }
      core.deadline = Math.min(LONGEST_RUN, Math.ceil((next - this.time) / this.cycleTime)) | 0;
      core.run();
      this.takeCycles();
    }
    events.runUntil(this.time);
  }

  stop(): void {
    this.isStopping = true;
    this.core.deadline = 0;
  }

  // The rest is for peripherals.

  /** The core waits, as it does while flash is written. */
  stall(time: number): void {
    this.core.cycles += Math.ceil(time / this.cycleTime) | 0;
  }

  setClock(hertz: number): void {
    const { cyclesIntoBlock } = this.core;
    this.takeCycles();
    this.time += cyclesIntoBlock * Math.max(0, this.cycleTime - 1e9 / hertz);
    this.cycleTime = 1e9 / hertz;
    this.core.deadline = 0;
  }

  registersAt(base: number): Registers {
    return new Registers(this.registers, base);
  }

  addPin(name: string): Pin {
    const pin = new Pin(name, () => this.edgeListeners.forEach((listener) => listener(pin)));
    this.pins.set(name, pin);
    return pin;
  }

  /** Flash can only lose bits, until it is erased. */
  programFlash(offset: number, size: number, value: number): void {
    const { flash, code } = this.core;
    for (let at = offset; at < offset + size; at++, value >>= 8) flash.setUint8(at, flash.getUint8(at) & value);
    code.forget(offset, offset + size);
  }

  eraseFlash(offset: number, size: number): void {
    new Uint8Array(this.core.flash.buffer).fill(0xff, offset, offset + size);
    this.core.code.forget(offset, offset + size);
  }

  read(address: number, size: number): number {
    const { core, external } = this;
    const offset = core.flashOffset(address);
    if (offset + size <= core.flash.byteLength) {
      if (!this.hasStarted) this.checkIsInFile(offset);
      return readFrom(core.flash, offset, size);
    }
    if (external && (address - external.start) >>> 0 < external.size)
      return external.read(address - external.start, size);
    const word = this.registerAt(address, size, 'read').read();
    return size === 4 ? word : (word >>> (8 * (address & 3))) & ((1 << (8 * size)) - 1);
  }

  write(address: number, size: number, value: number): void {
    const { external } = this;
    if (external && (address - external.start) >>> 0 < external.size)
      return external.write(address - external.start, value, size);
    const register = this.registerAt(address, size, 'write');
    const shift = 8 * (address & 3);
    const mask = size === 4 ? -1 : ((1 << (8 * size)) - 1) << shift;
    register.write((register.value & ~mask) | ((value << shift) & mask));
  }

  supervisorCall(number: number): void {
    this.core.fail(`the supervisor call ${number} is not modelled`);
  }

  /** Also lets the peripherals catch up with the instruction. */
  private registerAt(address: number, size: number, verb: 'read' | 'write'): Register {
    const { core } = this;
    const register = this.registers.get(address - (address & 3));
    if (!register) {
      const what = verb === 'read' ? 'a read of' : 'a write to';
      core.fail(`${what} ${hex(address)}, where there is no memory and no register that the emulator models`);
    }
    if (address & (size - 1)) core.unaligned(address);
    core.cycles += BUS_CYCLES;
    this.events.runUntil(this.now());
    return register!;
  }

  private stopBy(time: number): void {
    const cycles = Math.ceil((time - this.time) / this.cycleTime);
    if (cycles < this.core.deadline) this.core.deadline = cycles | 0;
  }

  private takeCycles(): void {
    const { core } = this;
    this.time += core.cycles * this.cycleTime;
    this.instructions += core.instructions;
    core.cycles = core.instructions = 0;
  }

  /** A file ends with the first values of the firmware's variables, which are the first thing that it reads. */
  private checkIsInFile(offset: number): void {
    if (offset < this.firmware.limit) throw new CutFirmware(`the firmware reads ${hex(offset)}`, this.core.pc);
  }

  /**
   * By the time that the firmware starts SysTick, it has cleared its variables. So the stack ends where the written
   * RAM under it does, which a published file has no symbols to tell.
   */
  private started(): void {
    if (this.hasStarted) return;
    const { core } = this;
    const ram = new Uint8Array(core.ram.buffer, 0, core.lowestSp - RAM_START);
    this.stackEnd = RAM_START + ram.findLastIndex((byte) => byte !== UNWRITTEN) + 1;
    core.stackLimit = Math.max(RAM_START, this.stackEnd - STACK_OVERRUN);
    core.flashEnd = core.flash.byteLength;
    this.hasStarted = true;
  }
}

import { ConsoleLines, FRESH_LINE } from '../../util/node/console-lines.js';
import { SECOND } from '../../util/units.js';
import { EmulatorFault } from './core/fault.js';
import { armOf, type Firmware } from './firmware-file.js';
import { Mailbox } from './mailbox.js';
import type { Microcontroller } from './microcontroller.js';
import { powerUp } from './power-up.js';
import { SerialTerminal } from './serial-terminal.js';

const SPARE_BAUD = 250_000;
/** Of the board's time, for an answer. Erasing and writing flash is the slowest thing that it is asked for. */
const PATIENCE = 20 * SECOND;
const DONE = '.';

/** It may have run out of memory, or be in an endless loop. */
export class SilentBoard extends EmulatorFault {}

/** A board with Espruino running on it, and a console to type on. */
export class VirtualBoard {
  readonly chip: Microcontroller;
  readonly mailbox = new Mailbox();
  /** Hears what the console prints. */
  onLine: (line: string) => void = () => {};
  /** Hears what the board posts to the mailbox. */
  onMessage: (message: string) => void = () => {};
  private console: { write(text: string): void };
  private isHeld = false;

  constructor(
    private readonly firmware: Firmware,
    seed: readonly number[],
    slowClock?: number,
  ) {
    this.chip = powerUp(firmware, seed, slowClock);
    this.chip.external = this.mailbox;
    this.console = this.listenTo(this.chip.link);
    this.mailbox.onMessage = (message) => this.onMessage(message);
  }

  type(statement: string): void {
    this.console.write(`${FRESH_LINE}${statement}\n`);
  }

  /** Runs a statement to its end, and gives what it posted. Nothing outside the board moves meanwhile. */
  run(statement: string, patience = PATIENCE): string[] {
    this.type(`${statement};${Mailbox.post(`"${DONE}"`)}`);
    return this.awaitDone(patience);
  }

  /** Runs a statement until it ends, by an error too. `onMessage` hears what it posts, and may answer. */
  runToAnyEnd(statement: string, onMessage: (message: string) => void, patience: number): void {
    this.type(statement);
    this.type(Mailbox.post(`"${DONE}"`));
    this.awaitDone(patience, onMessage);
  }

  /** Stores the code as boot code, has Espruino start it, and stops as soon as it has, and has run `afterwards`. */
  start(code: string, afterwards = ''): void {
    const { chip, onLine } = this;
    // Espruino's banner is no news.
    this.onLine = () => {};
    chip.link.connect();
    this.mailbox.leave(Buffer.from(code, 'latin1'));
    this.run(`require("Storage").write(".bootcde",${Mailbox.CONTENTS})`);
    chip.runUntil(chip.now() + SECOND / 10);
    this.onLine = onLine;
    this.run('load()');
    const spare = armOf(this.firmware.board).spareUart;
    if (!spare) return void this.run(afterwards);
    // An STM32 never sleeps while a computer is on its USB port, so the console moves to a UART that no link uses.
    const { name, tx, rx } = spare;
    this.run(
      `${name}.setup(${SPARE_BAUD},{tx:${tx},rx:${rx}});delete ${name}._options;${name}.setConsole(true);${afterwards}`,
    );
    chip.link.disconnect();
    this.console = this.listenTo(new SerialTerminal(chip, chip.pins.get(tx)!, chip.pins.get(rx)!, SPARE_BAUD));
  }

  /**
   * Runs a statement while none of the board's own code can run, and gives what it posted. From the first call on, the
   * board does nothing else, so all answers are of one moment.
   */
  inspect(statement: string): string[] {
    if (!this.isHeld) {
      this.isHeld = true;
      this.type(`for(;;){${Mailbox.post(`"${DONE}"`)};eval(${Mailbox.CONTENTS})}`);
      this.awaitDone(PATIENCE);
    }
    this.mailbox.leave(Buffer.from(statement, 'latin1'));
    return this.awaitDone(PATIENCE);
  }

  private awaitDone(patience: number, listener?: (message: string) => void): string[] {
    const { chip, onMessage } = this;
    const messages: string[] = [];
    this.onMessage = (message) => {
      if (message === DONE) chip.stop();
      if (listener && message !== DONE) listener(message);
      else messages.push(message);
    };
    chip.runUntil(chip.now() + patience);
    this.onMessage = onMessage;
    if (messages.pop() !== DONE) throw new SilentBoard("Espruino's console does not answer", chip.core.pc);
    return messages;
  }

  private listenTo<Console extends { onData: (text: string) => void }>(console: Console): Console {
    const lines = new ConsoleLines();
    console.onData = (text) => {
      // Espruino says so when its console moves.
      for (const line of lines.add(text)) if (!/^>?(<-|->) \w+$/.test(line)) this.onLine(line);
    };
    return console;
  }
}

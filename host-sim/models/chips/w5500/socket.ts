import { type ChipContext, hex } from '../context.js';
import { bufferSize, Sn, SnMr } from './registers.js';

export const enum SocketCommand {
  OPEN = 0x01,
  CLOSE = 0x10,
  SEND = 0x20,
  RECV = 0x40,
}

/** No source gives a figure. */
const COMMAND_TIME = 3000;
const READ_ONLY_PAIRS: readonly number[] = [Sn.TX_FSR, Sn.TX_RD, Sn.RX_RSR, Sn.RX_WR];

/** The registers that all eight sockets have. Only socket 0 can do more than hold them: see raw-socket.ts. */
export abstract class Socket {
  readonly bytes = new Uint8Array(Sn.Count);
  /** When the command in Sn_CR is carried out; Infinity if there is none. */
  commandDue = Infinity;

  constructor(
    protected readonly context: ChipContext,
    private readonly number: number,
  ) {}

  get interrupting(): boolean {
    return (this.bytes[Sn.IR] & this.bytes[Sn.IMR]) !== 0;
  }

  /** Of the buffer that Sn_RXBUF_SIZE or Sn_TXBUF_SIZE is for. */
  size(register: Sn): number {
    return bufferSize(this.bytes[register]);
  }

  reset(): void {
    this.bytes.fill(0);
    this.bytes[Sn.RXBUF_SIZE] = this.bytes[Sn.TXBUF_SIZE] = 2;
    this.bytes[Sn.IMR] = 0xff;
    this.commandDue = Infinity;
  }

  read(address: number): number {
    if (address === Sn.TX_FSR) return this.size(Sn.TXBUF_SIZE) >> 8;
    return address < Sn.Count ? this.bytes[address] : 0;
  }

  write(address: number, value: number): void {
    const { bytes, context } = this;
    if (address === Sn.CR) this.command(value);
    else if (address === Sn.IR) bytes[address] &= ~value;
    else if (address === Sn.SR || address >= Sn.Count || READ_ONLY_PAIRS.includes(address & ~1)) {
      context.warning('read-only', `register ${hex(address)} of socket ${this.number} cannot be written`);
    } else {
      if (address === Sn.RXBUF_SIZE || address === Sn.TXBUF_SIZE) this.checkSize(address, value);
      bytes[address] = value;
    }
  }

  /** Carries out the command in Sn_CR. */
  accept(): void {
    const command = this.bytes[Sn.CR];
    const time = this.commandDue;
    this.bytes[Sn.CR] = 0;
    this.commandDue = Infinity;
    if (command === SocketCommand.OPEN && (this.bytes[Sn.MR] & SnMr.Protocol) !== SnMr.MACRAW) {
      this.context.warning('not-modelled', `only MACRAW is modelled, so socket ${this.number} stays closed`);
      this.execute(SocketCommand.CLOSE, time);
    } else if (command in NAMES) this.execute(command, time);
    else this.context.violation('unknown-command', `${hex(command)} is no command for a MACRAW socket`);
  }

  protected abstract execute(command: SocketCommand, time: number): void;

  /** As a socket that is closed does. */
  protected refuse(command: SocketCommand): void {
    if (command === SocketCommand.OPEN) {
      this.context.violation('macraw-socket', `only socket 0 has MACRAW, so socket ${this.number} stays closed`);
    } else if (command !== SocketCommand.CLOSE) {
      this.context.violation('socket-closed', `${NAMES[command]} came while socket ${this.number} was closed`);
    }
  }

  private command(value: number): void {
    if (value === 0) return;
    if (this.bytes[Sn.CR] !== 0) {
      this.context.violation('command-busy', `command ${hex(value)} came while Sn_CR was not 0, and is lost`);
      return;
    }
    this.bytes[Sn.CR] = value;
    this.commandDue = this.context.now() + COMMAND_TIME;
  }

  private checkSize(address: number, value: number): void {
    if (value !== 0 && bufferSize(value) === 0) {
      this.context.violation('buffer-size', `a buffer can have 0, 1, 2, 4, 8 or 16 KB, not ${value}`);
    } else if (this.bytes[Sn.SR] !== 0 && this.bytes[address] !== value) {
      this.context.violation('buffer-size', 'a buffer size was changed while its socket was open');
    }
  }
}

/** Sockets 1 to 7, which never open. */
export class IdleSocket extends Socket {
  protected execute(command: SocketCommand): void {
    this.refuse(command);
  }
}

const NAMES: Readonly<Record<SocketCommand, string>> = {
  [SocketCommand.OPEN]: 'OPEN',
  [SocketCommand.CLOSE]: 'CLOSE',
  [SocketCommand.SEND]: 'SEND',
  [SocketCommand.RECV]: 'RECV',
};

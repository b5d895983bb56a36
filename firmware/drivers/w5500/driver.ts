import { Drop } from '../../core/drops.js';
import { RxFilter, type PortContext } from '../../core/runtime.js';
import { Eth } from '../../wire/ethernet.js';
import type { Frame } from '../../wire/frame.js';
import { Found, NicLimit, NicTime, Sending, SpiNic, Step } from '../spi-nic.js';
import type { NicSettings, Spi } from '../spi.js';
import { Chip, Command, Common, Control, Flag, Mode, Phycfgr, Socket, SocketMode } from './registers.js';

/** Whether a W5500 answers, with the values that it has after a reset. */
export function isFreshW5500(spi: Spi): boolean {
  return (
    spi.getAt(Common.VERSIONR, Control.ReadCommon) === Chip.Version &&
    spi.getPairAt(Common.RTR, Control.ReadCommon) === Chip.RetryTime
  );
}

/** WIZnet's W5500, with socket 0 in MACRAW mode. One frame is sent at a time, so the transmit buffer always has room. */
export class W5500 extends SpiNic {
  /** Copies of Sn_RX_RD and Sn_TX_WR. */
  private readAt: number;
  private writeAt: number;
  private readonly phyMode: number;

  constructor(context: PortContext, spi: Spi, settings: NicSettings) {
    super(context, spi, Chip.MaxFrameSize);
    this.readAt = 0;
    this.writeAt = 0;
    this.phyMode = settings.fullDuplex ? Phycfgr.FullDuplex10 : Phycfgr.Negotiate;
  }

  protected fetch(spi: Spi, frame: Frame): number {
    // The flag goes first, so that a frame which arrives from here on sets it again.
    spi.put(0, Socket.IR, Control.WriteSocket, Flag.RECV);
    // The count only grows, so a torn read errs low. That matters only if the record then seems too long.
    const waiting = spi.getPairAt(Socket.RX_RSR, Control.ReadSocket);
    return waiting ? this.take(spi, frame, waiting) : Found.Nothing;
  }

  private take(spi: Spi, frame: Frame, waiting: number): number {
    const length = spi.getPairAt(this.readAt, Control.ReadBuffer);
    if (length < Chip.MinRecord || length > Chip.MaxRecord || length > waiting) return this.discardBuffer(waiting);
    const size = length + (Eth.FcsSize - Chip.LengthSize);
    const fits = size <= this.context.capacity;
    if (fits) spi.getFrameAt(frame, length - Chip.LengthSize, this.readAt + Chip.LengthSize, Control.ReadBuffer);
    else this.drop(Drop.Oversize);
    if ((waiting > Chip.BufferSize ? this.restart() : this.release(length)) && fits) frame.size = size;
    return waiting > length ? Found.More : Found.OneFrame;
  }

  /** A bad length hides where the next record starts, so all that waits is given up. */
  private discardBuffer(waiting: number): number {
    if (!this.isHealthy()) this.restart();
    else if (this.spi.getPairAt(Socket.RX_RSR, Control.ReadSocket) === waiting) {
      this.drop(Drop.Malformed);
      this.release(waiting);
    }
    return Found.More;
  }

  private release(count: number): boolean {
    const at = (this.readAt = (this.readAt + count) & 0xffff);
    this.spi.put(0, Socket.RX_RD, Control.WriteSocket, at >> 8, at);
    // Only a SEND is not waited for when it is given.
    return ((!this.sending || this.awaitCommand()) && this.command(Command.RECV)) || this.restart();
  }

  private command(command: Command): boolean {
    this.spi.put(0, Socket.CR, Control.WriteSocket, command);
    return !this.spi.getAt(Socket.CR, Control.ReadSocket) || this.awaitCommand();
  }

  /** False if the chip does not take its command. */
  private awaitCommand(): boolean {
    let polls: number = NicLimit.BusyPolls;
    while (this.spi.getAt(Socket.CR, Control.ReadSocket)) if (!--polls) return false;
    return true;
  }

  protected isHealthy(): boolean {
    return this.spi.getAt(Socket.SR, Control.ReadSocket) === Chip.MacrawStatus;
  }

  protected transmit(frame: Frame): void {
    const spi = this.spi;
    const at = this.writeAt;
    const end = (this.writeAt = (at + frame.size - Eth.FcsSize) & 0xffff);
    spi.putFrame(frame, frame.size - Eth.FcsSize, at >> 8, at, Control.WriteBuffer);
    spi.put(0, Socket.TX_WR, Control.WriteSocket, end >> 8, end);
    spi.put(0, Socket.CR, Control.WriteSocket, Command.SEND);
  }

  protected progress(): Sending {
    if (!(this.spi.getAt(Socket.IR, Control.ReadSocket) & Flag.SEND_OK)) return Sending.UnderWay;
    this.spi.put(0, Socket.IR, Control.WriteSocket, Flag.SEND_OK);
    return Sending.Done;
  }

  protected abort(): void {
    if (!this.awaitCommand() || !this.command(Command.CLOSE) || !this.openSocket()) this.restart();
  }

  protected hasLink(): boolean {
    const status = this.spi.getAt(Common.PHYCFGR, Control.ReadCommon);
    this.byteTime = status & Phycfgr.SPD ? NicTime.ByteAt10Mbps / 10 : NicTime.ByteAt10Mbps;
    return (status & Phycfgr.LNK) !== 0;
  }

  protected setUp(step: Step): boolean {
    const spi = this.spi;
    if (step === Step.Third) return this.setUpSocket(spi);
    if (step === Step.First) spi.put(0, Common.MR, Control.WriteCommon, Mode.RST);
    else if (!isFreshW5500(spi)) return false;
    // A new mode takes a reset of the PHY, which costs seconds of link.
    else if ((spi.getAt(Common.PHYCFGR, Control.ReadCommon) & Phycfgr.ModeMask) !== this.phyMode) {
      spi.put(0, Common.PHYCFGR, Control.WriteCommon, Phycfgr.OPMD | this.phyMode);
    }
    return true;
  }

  private setUpSocket(spi: Spi): boolean {
    if (!(spi.getAt(Common.PHYCFGR, Control.ReadCommon) & Phycfgr.RST)) {
      spi.put(0, Common.PHYCFGR, Control.WriteCommon, Phycfgr.RST | Phycfgr.OPMD | this.phyMode);
    }
    for (let i = 0; i < 6; i++) spi.put(0, Common.SHAR + i, Control.WriteCommon, this.context.mac[i]);
    // From the last, so that the sizes never add up to more than there is.
    for (let socket = Chip.Sockets - 1; socket >= 0; socket--) {
      const size = socket ? 0 : Chip.BufferKilobytes;
      spi.put(0, Socket.RXBUF_SIZE, Control.WriteSocket + socket * Control.NextSocket, size, size);
    }
    spi.put(0, Common.MR, Control.WriteCommon, Mode.PingBlock);
    const wants = this.context.rxFilter;
    // MFEN drops other stations' frames, and every group but IP's. MIP6B drops IPv6's as well, and MMB IPv4's.
    const filter = wants > RxFilter.IpMulticast ? 0 : SocketMode.MFEN | SocketMode.MIP6B;
    spi.put(
      0,
      Socket.MR,
      Control.WriteSocket,
      filter | (wants === RxFilter.Own ? SocketMode.MMB : 0) | SocketMode.MACRAW,
    );
    // Any second flag could hold the pin low.
    spi.put(0, Socket.IMR, Control.WriteSocket, Flag.RECV);
    spi.put(0, Common.SIMR, Control.WriteCommon, 1);
    return this.openSocket();
  }

  private openSocket(): boolean {
    const spi = this.spi;
    spi.put(0, Socket.IR, Control.WriteSocket, Flag.SEND_OK);
    if (!this.command(Command.OPEN)) return false;
    this.readAt = spi.getPairAt(Socket.RX_RD, Control.ReadSocket);
    this.writeAt = spi.getPairAt(Socket.TX_WR, Control.ReadSocket);
    return this.isHealthy();
  }
}

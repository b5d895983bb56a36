import { Drop } from '../../core/drops.js';
import { Wants, type PortContext } from '../../core/runtime.js';
import { Eth } from '../../wire/ethernet.js';
import type { Frame } from '../../wire/frame.js';
import { Found, NicLimit, NicTime, Sending, SpiNic, Step } from '../spi-nic.js';
import type { NicSettings, Spi } from '../spi.js';
import { Chip, Command, Common, Control, Flag, Mode, Phycfgr, Socket, SocketMode } from './registers.js';

/** Whether a W5500 answers, with the values that it has after a reset. */
export function isFreshW5500(spi: Spi): boolean {
  return (
    spi.get(0, Common.VERSIONR, Control.ReadCommon, 0) === Chip.Version &&
    spi.getPair(0, Common.RTR, Control.ReadCommon, 0, 0) === Chip.RetryTime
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

  protected fetch(): Found {
    const spi = this.spi;
    // The flag goes first, so that a frame which arrives from here on sets it again.
    spi.put(0, Socket.IR, Control.WriteSocket, Flag.RECV);
    // The count only grows, so a torn read errs low. That matters only if the record then seems too long.
    const waiting = spi.getPair(0, Socket.RX_RSR, Control.ReadSocket, 0, 0);
    return waiting ? this.take(spi, this.frame, waiting) : Found.Nothing;
  }

  private take(spi: Spi, frame: Frame, waiting: number): Found {
    const at = this.readAt + Chip.LengthSize;
    const length = spi.getPair(this.readAt >> 8, this.readAt, Control.ReadBuffer, 0, 0);
    if (length < Chip.MinRecord || length > Chip.MaxRecord || length > waiting) return this.doubt(waiting);
    frame.size = length + (Eth.FcsSize - Chip.LengthSize);
    spi.getFrame(frame, length - Chip.LengthSize, at >> 8, at, Control.ReadBuffer);
    if (waiting > Chip.BufferSize ? this.restart() : this.release(length)) this.client.receive(frame);
    return waiting > length ? Found.More : Found.OneFrame;
  }

  /** A bad length hides where the next record starts, so all that waits is given up. */
  private doubt(waiting: number): Found {
    if (!this.isHealthy()) this.restart();
    else if (this.spi.getPair(0, Socket.RX_RSR, Control.ReadSocket, 0, 0) === waiting) {
      this.drop(Drop.Malformed);
      this.release(waiting);
    }
    return Found.More;
  }

  private release(count: number): boolean {
    const at = (this.readAt = (this.readAt + count) & 0xffff);
    this.spi.put(0, Socket.RX_RD, Control.WriteSocket, at >> 8, at);
    return this.command(Command.RECV) || this.restart();
  }

  /** False if the chip does not take it. */
  private command(command: Command): boolean {
    let polls: number = NicLimit.BusyPolls;
    this.spi.put(0, Socket.CR, Control.WriteSocket, command);
    while (this.spi.get(0, Socket.CR, Control.ReadSocket, 0)) if (!--polls) return false;
    return true;
  }

  protected isHealthy(): boolean {
    return this.spi.get(0, Socket.SR, Control.ReadSocket, 0) === Chip.MacrawStatus;
  }

  protected transmit(frame: Frame): void {
    const count = frame.size - Eth.FcsSize;
    const end = (this.writeAt + count) & 0xffff;
    this.spi.putFrame(frame, count, this.writeAt >> 8, this.writeAt, Control.WriteBuffer);
    this.spi.put(0, Socket.TX_WR, Control.WriteSocket, end >> 8, end);
    this.writeAt = end;
    if (!this.command(Command.SEND)) this.restart();
  }

  protected progress(): Sending | Drop {
    const spi = this.spi;
    if (!(spi.get(0, Socket.IR, Control.ReadSocket, 0) & Flag.SEND_OK)) return Sending.UnderWay;
    spi.put(0, Socket.IR, Control.WriteSocket, Flag.SEND_OK);
    return spi.get(0, Common.PHYCFGR, Control.ReadCommon, 0) & Phycfgr.LNK ? Sending.Done : Drop.LinkDown;
  }

  protected abort(): void {
    if (!this.command(Command.CLOSE) || !this.openSocket()) this.restart();
  }

  protected hasLink(): boolean {
    const status = this.spi.get(0, Common.PHYCFGR, Control.ReadCommon, 0);
    this.byteTime = status & Phycfgr.SPD ? NicTime.ByteAt10Mbps / 10 : NicTime.ByteAt10Mbps;
    return (status & Phycfgr.LNK) !== 0;
  }

  protected setUp(step: Step): boolean {
    const spi = this.spi;
    if (step === Step.Third) return this.setUpSocket(spi);
    if (step === Step.First) spi.put(0, Common.MR, Control.WriteCommon, Mode.RST);
    else if (!isFreshW5500(spi)) return false;
    // A new mode takes a reset of the PHY, which costs seconds of link.
    else if ((spi.get(0, Common.PHYCFGR, Control.ReadCommon, 0) & Phycfgr.ModeMask) !== this.phyMode) {
      spi.put(0, Common.PHYCFGR, Control.WriteCommon, Phycfgr.OPMD | this.phyMode);
    }
    return true;
  }

  private setUpSocket(spi: Spi): boolean {
    if (!(spi.get(0, Common.PHYCFGR, Control.ReadCommon, 0) & Phycfgr.RST)) {
      spi.put(0, Common.PHYCFGR, Control.WriteCommon, Phycfgr.RST | Phycfgr.OPMD | this.phyMode);
    }
    for (let i = 0; i < 6; i++) spi.put(0, Common.SHAR + i, Control.WriteCommon, this.context.mac[i]);
    // From the last, so that the sizes never add up to more than there is.
    for (let socket = Chip.Sockets - 1; socket >= 0; socket--) {
      const size = socket ? 0 : Chip.BufferKilobytes;
      spi.put(0, Socket.RXBUF_SIZE, Control.WriteSocket + socket * Control.NextSocket, size, size);
    }
    spi.put(0, Common.MR, Control.WriteCommon, Mode.PingBlock);
    // MFEN drops every group but IP's, spanning tree's among them.
    const filter = this.context.wants === Wants.Own ? SocketMode.MFEN : 0;
    spi.put(0, Socket.MR, Control.WriteSocket, filter | SocketMode.MACRAW);
    // Any second flag could hold the pin low.
    spi.put(0, Socket.IMR, Control.WriteSocket, Flag.RECV);
    spi.put(0, Common.SIMR, Control.WriteCommon, 1);
    return this.openSocket();
  }

  private openSocket(): boolean {
    const spi = this.spi;
    spi.put(0, Socket.IR, Control.WriteSocket, Flag.SEND_OK);
    if (!this.command(Command.OPEN)) return false;
    this.readAt = spi.getPair(0, Socket.RX_RD, Control.ReadSocket, 0, 0);
    this.writeAt = spi.getPair(0, Socket.TX_WR, Control.ReadSocket, 0, 0);
    return this.isHealthy();
  }
}

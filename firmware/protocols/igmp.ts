import type { Timer } from '../core/contracts.js';
import { Drop } from '../core/drops.js';
import type { Runtime } from '../core/runtime.js';
import type { Frame } from '../wire/frame.js';
import {
  Group,
  IgmpSize,
  IgmpType,
  hasGoodIgmpChecksum,
  igmpGroup,
  igmpMaxResponse,
  igmpType,
  writeIgmpReport,
} from '../wire/igmp.js';
import { Ip, IpProtocol, RouterAlert, addRouterAlert, groupMacHi, groupMacLo, setTtl } from '../wire/ipv4.js';
import type { Interface, PortListener } from './interface.js';

const enum Rfc2236 {
  /** The unit of a query's response time. */
  Tenth = 1e8,
  /** Also the response time of a query of version 1, which names none. */
  UnsolicitedInterval = 10e9,
  Version1RouterPresent = 400e9,
}

/** Keeps a host in its multicast groups, by telling routers and snooping switches of them: IGMPv2, RFC 2236. */
export class Igmp implements PortListener {
  private readonly groups: Int32Array;
  /** When each group's next report is due, or Infinity. */
  private readonly reportAt: Float64Array;
  /** 1 while a group's first report on this link is still to come. It is sent twice. */
  private readonly isNew: Uint8Array;
  private version1Until: number;
  private readonly link: Interface;
  private readonly timer: Timer;

  constructor(
    private readonly runtime: Runtime,
    private readonly host: { readonly port: Interface; readonly scratch: Frame; igmp: Igmp | null },
    groups: readonly number[],
  ) {
    this.groups = new Int32Array(groups);
    this.reportAt = new Float64Array(groups.length);
    this.isNew = new Uint8Array(groups.length);
    this.version1Until = 0;
    this.link = host.port;
    this.timer = runtime.platform.timer(() => this.sendDue());
    host.igmp = this;
    host.port.addPortListener(this);
    this.portChanged();
  }

  hasJoined(group: number): boolean {
    return group === Group.AllHosts || this.groups.indexOf(group) >= 0;
  }

  portChanged(): void {
    this.reportAt.fill(0);
    this.isNew.fill(1);
    this.version1Until = 0;
    this.timer.start(0);
  }

  /** `length` is that of the IP payload. */
  receiveMessage(frame: Frame, length: number): void {
    if (length < IgmpSize.Message) return this.link.reject(Drop.Malformed);
    if (!hasGoodIgmpChecksum(this.runtime.platform, frame, length)) return this.link.reject(Drop.BadChecksum);
    const type = igmpType(frame);
    if (type !== IgmpType.Query && type !== IgmpType.Report && type !== IgmpType.Version1Report)
      return this.link.reject(Drop.Unsupported);
    const isGeneralQuery = type === IgmpType.Query && !igmpGroup(frame);
    const entry = this.groups.indexOf(igmpGroup(frame));
    if (entry < 0 && !isGeneralQuery) return this.link.reject(Drop.NotForUs);
    if (type === IgmpType.Query) this.answerQuery(frame, length, entry);
    // One member's report is enough for the link.
    else if (!this.isNew[entry]) this.reportAt[entry] = Infinity;
  }

  /** Each report waits a random time, so that the members do not all answer. `asked` is -1 for all groups. */
  private answerQuery(frame: Frame, length: number, asked: number): void {
    const now = this.runtime.platform.now();
    const isVersion1 = length === IgmpSize.Message && !igmpMaxResponse(frame);
    const limit = isVersion1 ? Rfc2236.UnsolicitedInterval : igmpMaxResponse(frame) * Rfc2236.Tenth;
    if (isVersion1) this.version1Until = now + Rfc2236.Version1RouterPresent;
    for (let entry = 0; entry < this.groups.length; entry++) {
      if ((asked < 0 || entry === asked) && this.reportAt[entry] > now + limit)
        this.reportAt[entry] = now + this.runtime.random.below(limit);
    }
    this.schedule(now);
  }

  /** One at a time, since a port's queue is short. */
  private sendDue(): void {
    const link = this.link;
    if (!link.ip || !link.up) return;
    const now = this.runtime.platform.now();
    const entry = this.runtime.platform.indexOfLeast(this.reportAt);
    if (this.reportAt[entry] > now) return this.schedule(now);
    if (link.isBackedUp()) return this.timer.start(Rfc2236.Tenth);
    this.reportAt[entry] = this.isNew[entry] ? now + this.runtime.random.below(Rfc2236.UnsolicitedInterval) : Infinity;
    this.isNew[entry] = 0;
    this.schedule(now);
    this.sendReport(this.groups[entry], now < this.version1Until ? IgmpType.Version1Report : IgmpType.Report);
  }

  private schedule(now: number): void {
    const next = this.reportAt[this.runtime.platform.indexOfLeast(this.reportAt)];
    if (next < Infinity) this.timer.start(Math.max(0, next - now));
  }

  private sendReport(group: number, type: IgmpType): void {
    const link = this.link;
    const frame = this.host.scratch;
    writeIgmpReport(this.runtime.platform, frame, type, group);
    link.writeHeaders(frame, link.ip, group, IpProtocol.Igmp, RouterAlert.Size + IgmpSize.Message);
    setTtl(frame, Ip.MulticastTtl);
    addRouterAlert(this.runtime.platform, frame);
    link.transmitTo(frame, groupMacHi(group), groupMacLo(group));
  }
}

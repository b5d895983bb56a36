import { ipText, macText } from '../firmware/app/addresses.js';
import type { AppHost, ArpEntry, Counters, TableEntry } from '../firmware/app/api.js';
import { Net, type NetSettings } from '../firmware/app/net.js';
import type { Platform } from '../firmware/core/contracts.js';
import type { Runtime } from '../firmware/core/runtime.js';
import type { IpNode } from '../firmware/nodes/ip-node.js';
import type { IpPort } from '../firmware/nodes/ip-port.js';
import { Row } from './monitor-rows.js';
import { Command } from './native/calls.js';
import type { RemotePort } from './native-node.js';
import type { NativeStack } from './native-stack.js';

/** An app's `net` on a compiled node. What the node knows is asked of it each time. */
export class NativeNet extends Net {
  constructor(
    private readonly remote: NativeStack,
    platform: Pick<Platform, 'now' | 'timer'>,
    node: object,
    settings: NetSettings,
    host: AppHost,
  ) {
    const random = { next: (): number => remote.ask(Command.Random) };
    super({ platform, random } as Runtime, node as IpNode, settings, host);
  }

  /** @allocates the list */
  override arp(): ArpEntry[] {
    this.stack();
    return this.rows(Row.Entry).map((row) => ({
      ip: ipText(row[5]),
      mac: macText(row[1], row[2]),
      port: row[3],
      ttl: row[4] / 1e6,
    }));
  }

  /** @allocates the list */
  override table(): TableEntry[] {
    const rows = (this.node as IpNode).pinger ? [] : this.rows(Row.Entry);
    return rows.map((row) => ({ mac: macText(row[1], row[2]), port: row[3], vlan: row[5], ttl: row[4] / 1e6 }));
  }

  /** @allocates the counters */
  override counters(): Counters {
    const row = this.remote.row(0);
    const drops = this.rows(Row.Drops).map((each) => each[2]);
    Object.assign(this.runtime, {
      sent: row[2],
      received: row[3],
      forwarded: row[4],
      flooded: row[5],
      filtered: row[6],
      collisions: row[7],
      drops,
    });
    return super.counters();
  }

  protected override portOf(number: number | undefined): IpPort {
    const port = super.portOf(number);
    (port as unknown as RemotePort).refresh();
    return port;
  }

  /** @allocates the rows */
  private rows(kind: Row): number[][] {
    const rows: number[][] = [];
    this.remote.report(/** @allocates a row */ (row) => row[0] === kind && rows.push(row));
    return rows;
  }
}

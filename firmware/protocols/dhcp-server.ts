import { Drop } from '../core/drops.js';
import type { Runtime } from '../core/runtime.js';
import { BootOperation, Dhcp, DhcpMessage, DhcpOption } from '../wire/dhcp.js';
import { Frame } from '../wire/frame.js';
import type { Claimable } from './address-claim.js';
import { DhcpPool, type DhcpPoolSettings } from './dhcp-pool.js';
import type { Interface, IpStack } from './interface.js';
import type { Udp, UdpListener } from './udp.js';

/** Hands each DHCP request to the pool of the port that it came in by. */
export class DhcpServer implements UdpListener {
  readonly pools: DhcpPool[];
  private readonly message: DhcpMessage;
  private readonly clientId: Frame;

  constructor(
    runtime: Runtime,
    stack: IpStack & { readonly ports: readonly Claimable[] },
    settings: { readonly pools: readonly DhcpPoolSettings[] },
  ) {
    const clientId = new Frame(Dhcp.LongestOption);
    this.pools = settings.pools.map((pool) => new DhcpPool(stack, stack.ports[pool.index], clientId, pool));
    this.message = new DhcpMessage(runtime.platform);
    this.clientId = clientId;
    (stack.udp as Udp).listen(Dhcp.ServerPort, this);
  }

  datagramReceived(frame: Frame, link: Interface, length: number): void {
    const message = this.message;
    let index = 0;
    while (index < this.pools.length && this.pools[index].link !== link) index++;
    if (index === this.pools.length || !link.ip) return link.reject(Drop.NoListener);
    if (!message.read(frame, length, BootOperation.Request)) return link.reject(Drop.Malformed);
    if (message.relayIp) return link.reject(Drop.Unsupported);
    this.clientId.size = message.hasOption(DhcpOption.ClientId)
      ? message.gather(frame, DhcpOption.ClientId, this.clientId)
      : 0;
    this.pools[index].serve(message, frame);
  }
}

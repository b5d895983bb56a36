import type { Net, NetSettings } from '../../../firmware/app/net.js';
import type { Plan } from '../../../firmware/core/assemble.js';
import { isType, type NetworkSpec, type NodeSpec } from '../model.js';
import { pingSize } from '../ping-size.js';
import { pingTimeout } from './ip-port.js';
import { withUdp } from './ip-services.js';

/** The type of an app's `net`. */
export type AppNet = Omit<Net, 'pingEnded' | 'guard' | 'busy'>;

export function netSettings(network: NetworkSpec, node: NodeSpec): NetSettings {
  const size = pingSize();
  return { pingTimeout: isType(node, 'host', 'router') ? pingTimeout(network, node, size) : 0 };
}

/** The node's plan with what the app needs added. */
export function planWithApp(plan: Plan, node: NodeSpec, app: { readonly code: string } | undefined): Plan {
  return app && /\b(send|on)Udp\b/.test(app.code) && isType(node, 'host', 'router') ? withUdp(plan) : plan;
}

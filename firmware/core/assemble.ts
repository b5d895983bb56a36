import type { Platform, Port } from './contracts.js';
import type { Observer } from './observer.js';
import { Runtime, type PortContext, type RxFilter } from './runtime.js';

/** A class and its settings. Settings are plain data with whole numbers only, so that an image can spell them out. */
export interface Part<Context, Made> {
  readonly make: new (context: Context, below: never, settings: never) => Made;
  readonly settings: unknown;
}

export interface PortPlan {
  readonly number: number;
  readonly mac: readonly number[];
  readonly rxFilter: RxFilter;
  /** From the hardware up: a driver, an access protocol, both or neither. The top is a `Port`. */
  readonly layers: readonly Part<PortContext, unknown>[];
}

/** One node's firmware as data. The simulator, `build` and `verify` all start from this. */
export interface Plan<Node = unknown> {
  readonly capacity: number;
  readonly ports: readonly PortPlan[];
  /** Stands on the `Attachment`s. */
  readonly node: Part<Runtime, Node>;
  /** Each stands on the node. */
  readonly services: readonly Part<Runtime, unknown>[];
}

export interface Attachment {
  readonly context: PortContext;
  readonly port: Port;
}

export interface Firmware<Node = unknown> {
  readonly runtime: Runtime;
  readonly attachments: readonly Attachment[];
  /** For each port, its layers from the hardware up. */
  readonly layers: readonly (readonly unknown[])[];
  readonly node: Node;
  readonly services: readonly unknown[];
}

/** @allocates at start-up */
function create<Context, Made>(part: Part<Context, Made>, context: Context, below: unknown): Made {
  return new part.make(context, below as never, part.settings as never);
}

/**
 * Starts a node on its hardware, one piece for each port of the plan.
 * @allocates at start-up
 */
export function assemble<Node>(
  plan: Plan<Node>,
  platform: Platform,
  hardware: readonly unknown[],
  observer: Observer | null,
): Firmware<Node> {
  const runtime = new Runtime(platform, observer);
  const layers: unknown[][] = [];
  const attachments = plan.ports.map((port, index): Attachment => {
    const context = { runtime, number: port.number, mac: port.mac, rxFilter: port.rxFilter, capacity: plan.capacity };
    let top = hardware[index];
    layers.push(port.layers.map((layer) => (top = create(layer, context, top))));
    return { context, port: top as Port };
  });
  const node = create(plan.node, runtime, attachments);
  const services = plan.services.map((service) => create(service, runtime, node));
  return { runtime, attachments, layers, node, services };
}

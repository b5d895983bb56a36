import type { TraceEvent } from '../../../firmware/core/observer.js';
import type { Frame } from '../../../firmware/wire/frame.js';
import type { FaultSpec, NodeSpec, PortSpec } from '../../scenario/model.js';

/**
 * Sees a run without changing it. Frames are lent for the call. A node with a `board` reports in its processor's time,
 * so times may come a little out of order.
 */
export interface Watcher {
  /** The first bit of the preamble leaves. */
  transmissionStarted(time: number, port: PortSpec, frame: Frame): void;
  /** The last bit leaves, of the frame if it is `whole`, or else of the jam. */
  transmissionEnded(time: number, port: PortSpec, frame: Frame, whole: boolean): void;
  /** The last bit of a frame arrives, whoever it is for, bit errors included. */
  heard(time: number, port: PortSpec, frame: Frame): void;
  /** The firmware took a frame: its FCS is good and it passed the address filter. */
  received(time: number, port: PortSpec, frame: Frame): void;
  /** `port` is 0 if the event is about the whole node. */
  traced(time: number, node: NodeSpec, port: number, event: TraceEvent, first: number, second: number): void;
  faulted(time: number, fault: FaultSpec): void;
}

type Listener = (...news: unknown[]) => void;

/** Combines watchers into one. Each gets the calls that it has a method for. */
export function allOf(watchers: readonly Partial<Watcher>[]): Watcher | null {
  if (watchers.length === 0) return null;
  // A lone listener is called directly, so that a long capture makes no garbage here.
  const tell = <Name extends keyof Watcher>(name: Name): Watcher[Name] => {
    const listeners = watchers.flatMap((watcher) => (watcher[name] as Listener | undefined)?.bind(watcher) ?? []);
    if (listeners.length <= 1) return listeners.at(0) ?? (() => undefined);
    return (...news: unknown[]) => listeners.forEach((listener) => listener(...news));
  };
  return {
    transmissionStarted: tell('transmissionStarted'),
    transmissionEnded: tell('transmissionEnded'),
    heard: tell('heard'),
    received: tell('received'),
    traced: tell('traced'),
    faulted: tell('faulted'),
  };
}

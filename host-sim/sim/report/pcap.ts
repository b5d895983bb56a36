import type { CaptureWriter } from '../../capture/pcap-writer.js';
import type { Watcher } from '../../models/media/watcher.js';
import { isType, type NetworkSpec, type PortSpec } from '../../scenario/model.js';
import { InputError } from '../../util/errors.js';

/** The ports that `--pcap-at` names: one, or with a bare name, all of that node. */
export function portsAt({ directory }: NetworkSpec, end: string): Set<PortSpec> {
  const fail = (reason: string): never => {
    throw new InputError(`--pcap-at: ${reason}`);
  };
  const { nodes, number } = directory.findReference(end.normalize('NFC')) ?? fail(directory.unknown(end));
  const ports = nodes.flatMap((node) => {
    if (isType(node, 'hub')) fail(`${node.name} is a hub, which has no receiver: name a station on it`);
    if (number === undefined) return node.ports;
    return directory.findPort(node, number) ?? fail(`${node.name} has no port ${number}`);
  });
  return new Set(ports);
}

/** Writes every completed transmission, or only what `ports` sent and heard. Each is timed at its last bit. */
export function pcapWatcher(writer: CaptureWriter, ports?: ReadonlySet<PortSpec>): Partial<Watcher> {
  return {
    transmissionEnded(time, port, frame, whole) {
      if (whole && (!ports || ports.has(port))) writer.write(time, frame.bytes, frame.size);
    },
    heard(time, port, frame) {
      if (ports?.has(port)) writer.write(time, frame.bytes, frame.size);
    },
  };
}

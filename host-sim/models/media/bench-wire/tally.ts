import { Crc } from '../../../../firmware/wire/crc32.js';
import { Eth } from '../../../../firmware/wire/ethernet.js';
import { Frame } from '../../../../firmware/wire/frame.js';
import type { MediumSpec, PortSpec } from '../../../scenario/model.js';
import { bulk, copyFrame } from '../../engine/bulk.js';
import { Meter } from '../medium.js';
import { Payloads } from '../trailers.js';

export interface Transmission {
  readonly frame: Frame;
  /** Absent for a group address, and for a station that is not on this wire. */
  readonly addressee: PortSpec | undefined;
  /** Its last byte has been queued. */
  isOut: boolean;
  /** Whether the meter has counted it as collided. */
  collided: boolean;
}

/** More frames than an input queue holds, so that a frame which a slow board reads late is still in the list. */
const MOST_AWAITED = 64;

/** Counts what crosses a bench wire. A frame counts when a driver hands it up, which a slow board may never do. */
export class Tally {
  readonly meter = new Meter();
  private readonly awaited: Transmission[] = [];

  private readonly payloads: Payloads;
  private readonly stations: readonly PortSpec[];

  constructor(spec: MediumSpec) {
    this.payloads = new Payloads(spec, this.meter);
    this.stations = spec.stations;
  }

  begin(sender: PortSpec, sent: Frame): Transmission {
    const frame = new Frame(sent.size);
    copyFrame(frame, sent);
    const addressee = this.stations.find(
      (port) => port !== sender && port.mac.every((byte, i) => byte === sent.bytes[i]),
    );
    const transmission = { frame, addressee, isOut: false, collided: false };
    if (this.awaited.push(transmission) > MOST_AWAITED) this.awaited.shift();
    return transmission;
  }

  end(transmission: Transmission, whole: boolean, overlapped: boolean): void {
    const index = this.awaited.indexOf(transmission);
    if (index < 0 && transmission.isOut) return;
    transmission.collided = overlapped;
    if (overlapped) this.meter.collided++;
    if (whole) transmission.isOut = true;
    else if (!transmission.isOut && index >= 0) this.awaited.splice(index, 1);
  }

  heard(listener: PortSpec, frame: Frame): void {
    const fcs = fcsOf(frame);
    const index = this.awaited.findLastIndex(
      (sent) => sent.isOut && (sent.addressee ?? listener) === listener && fcsOf(sent.frame) === fcs,
    );
    if (index < 0 || bulk.crc32(frame, 0, frame.size) !== Crc.Residue) return;
    const [{ collided }] = this.awaited.splice(index, 1);
    if (collided) this.meter.collided--;
    this.payloads.count(frame);
  }
}

function fcsOf(frame: Frame): number {
  return frame.view.getInt32(frame.size - Eth.FcsSize);
}

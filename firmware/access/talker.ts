import type { Phy } from '../core/contracts.js';
import type { PortContext } from '../core/runtime.js';
import { ControlHalf, ControlValue, ControlWord, type Control } from '../wire/control.js';
import { Crc } from '../wire/crc32.js';
import { Eth, writeMac } from '../wire/ethernet.js';
import { Frame } from '../wire/frame.js';
import { Station, type StationSettings } from './station.js';

/** A station that has control frames beside its data. */
export abstract class Talker<Settings extends StationSettings> extends Station<Settings> {
  protected readonly control: Frame;

  constructor(context: PortContext, phy: Phy, settings: Settings) {
    super(context, phy, settings);
    this.control = new Frame(Eth.MinSize);
    this.control.size = Eth.MinSize;
    this.control.bytes.set(context.mac, Eth.Source);
    this.control.words[ControlWord.Mark] = ControlValue.Mark;
  }

  protected compose(kind: Control, head: number, tail: number): void {
    this.control.halves[ControlHalf.Kind] = kind;
    writeMac(this.control, Eth.Destination, head, tail);
  }

  protected transmitControl(): void {
    const control = this.control;
    control.words[ControlWord.Fcs] = this.platform.crc32(control, 0, Eth.MinSize - Eth.FcsSize);
    this.transmit(control);
  }

  protected isIntact(frame: Frame): boolean {
    return frame.size >= Eth.MinSize && this.platform.crc32(frame, 0, frame.size) === Crc.Residue;
  }
}

import { Alarm } from '../../engine/engine.js';
import type { ConsoleLink, Microcontroller } from '../microcontroller.js';

/** What Espruino asks for when a computer connects. */
const CONNECTION_INTERVAL = 7.5e6;
const PACKET_SIZE = 20;
const PACKETS_TO_BOARD = 4;
const CONNECTION = 0;
const PERIPHERAL_ROLE = 1;
const WRITE_WITHOUT_RESPONSE = 2;
const ENDED_BY_PEER = 0x13;

/** The S132 SoftDevice's numbers. */
const enum BleEvent {
  TxComplete = 0x01,
  Connected = 0x10,
  Disconnected = 0x11,
  Write = 0x50,
}

/** The characteristics of Nordic's UART service, by their short UUID. */
export const enum Uart {
  ToBoard = 2,
  FromBoard = 3,
}

export interface Radio {
  /** An event for the firmware to fetch, as the SoftDevice lays it out. */
  deliver(event: Buffer): void;
  /** The radio has finished a connection event, which is when Espruino hands over its output. */
  finished(): void;
}

function eventOf(id: BleEvent, size: number): Buffer {
  const event = Buffer.alloc(size);
  event.writeUInt16LE(id, 0);
  event.writeUInt16LE(size, 2);
  event.writeUInt16LE(CONNECTION, 4);
  return event;
}

/** A computer that connects to Espruino's console over Bluetooth. Only the SoftDevice's events exist, and no radio. */
export class BluetoothCentral implements ConsoleLink {
  onData: (text: string) => void = () => {};
  isAdvertising = false;
  /** The attribute handle of each characteristic's value. That of its notification switch follows. */
  readonly handles = new Map<Uart, number>();
  private isConnected = false;
  private unsent = '';
  private notifications = 0;
  private readonly interval = new Alarm(() => this.connectionEvent());

  constructor(
    private readonly chip: Microcontroller,
    private readonly radio: Radio,
  ) {}

  connect(): void {
    this.chip.events.after(this.interval, CONNECTION_INTERVAL);
  }

  disconnect(): void {
    this.chip.events.cancel(this.interval);
    this.unsent = '';
    if (!this.isConnected) return;
    this.isConnected = false;
    const event = eventOf(BleEvent.Disconnected, 10);
    event[8] = ENDED_BY_PEER;
    this.radio.deliver(event);
  }

  write(text: string): void {
    this.unsent += text;
  }

  /** False without a connection. */
  notify(bytes: Uint8Array): boolean {
    if (!this.isConnected) return false;
    this.notifications++;
    this.onData(Buffer.from(bytes).toString('latin1'));
    return true;
  }

  private connectionEvent(): void {
    this.chip.events.after(this.interval, CONNECTION_INTERVAL);
    if (!this.isConnected) return this.isAdvertising ? this.establish() : undefined;
    if (this.notifications > 0) {
      const event = eventOf(BleEvent.TxComplete, 10);
      event[8] = this.notifications;
      this.notifications = 0;
      this.radio.deliver(event);
    }
    for (let packet = 0; packet < PACKETS_TO_BOARD && this.unsent; packet++) {
      this.writeTo(this.handles.get(Uart.ToBoard)!, Buffer.from(this.unsent.slice(0, PACKET_SIZE), 'latin1'));
      this.unsent = this.unsent.slice(PACKET_SIZE);
    }
    this.radio.finished();
  }

  private establish(): void {
    const event = eventOf(BleEvent.Connected, 24);
    event[15] = PERIPHERAL_ROLE;
    // The least and the most interval, in steps of 1.25 ms.
    for (const offset of [16, 18]) event.writeUInt16LE(CONNECTION_INTERVAL / 1.25e6, offset);
    this.radio.deliver(event);
    this.writeTo(this.handles.get(Uart.FromBoard)! + 1, Buffer.from([1, 0]));
    this.isConnected = true;
    this.isAdvertising = false;
  }

  private writeTo(handle: number, data: Buffer): void {
    const event = eventOf(BleEvent.Write, 18 + data.length);
    event.writeUInt16LE(handle, 6);
    event[12] = WRITE_WITHOUT_RESPONSE;
    event.writeUInt16LE(data.length, 16);
    data.copy(event, 18);
    this.radio.deliver(event);
  }
}

import type { Random } from '../../../../firmware/core/random.js';
import { Alarm } from '../../engine/engine.js';
import { FIRST_INTERRUPT } from '../core/nvic.js';
import type { Microcontroller } from '../microcontroller.js';
import { BluetoothCentral, type Uart } from './bluetooth.js';

/** The software interrupts by which the SoftDevice tells of the radio's work, and of an event. */
const RADIO_NOTIFICATION = FIRST_INTERRUPT + 21;
const EVENT_NOTIFICATION = FIRST_INTERRUPT + 22;
const EVENT_PRIORITY = 6 << 5;
const NVIC_IPR = 0xe000_e400;

const enum Result {
  Success = 0,
  NotFound = 5,
  InvalidState = 8,
}

const FLASH_DONE = 2;
const PAGE_SIZE = 4096;
/** Nanoseconds, from the data sheet. */
const WORD_TIME = 67_500;
const PAGE_TIME = 85e6;
/** A call goes through an exception and a dispatcher. */
const CALL_CYCLES = 60;
const FIRST_VENDOR_UUID_TYPE = 2;

/** Gets the four argument registers. Without a result it has succeeded. */
type Call = (...values: number[]) => Result | void;

/**
 * Stands in for Nordic's Bluetooth stack, S132 version 3, which the firmware reaches by supervisor calls. The real one's
 * interrupts, and the stack that they use, are absent.
 */
export class SoftDevice {
  readonly central: BluetoothCentral;
  private readonly bleEvents: Buffer[] = [];
  private readonly systemEvents: number[] = [];
  private readonly calls: Readonly<Partial<Record<number, Call>>>;
  private name: Uint8Array = new Uint8Array(0);
  private lastHandle = 0;
  private readonly flashDone = new Alarm(() => {
    this.systemEvents.push(FLASH_DONE);
    this.chip.core.nvic.pend(EVENT_NOTIFICATION);
  });

  constructor(
    private readonly chip: Microcontroller,
    random: Random,
    onEnable: () => void,
  ) {
    const { core } = chip;
    const { nvic } = core;
    const central = (this.central = new BluetoothCentral(chip, {
      deliver: (event) => {
        this.bleEvents.push(event);
        nvic.pend(EVENT_NOTIFICATION);
      },
      finished: () => nvic.pend(RADIO_NOTIFICATION),
    }));
    const randomBytes = (count: number): number[] => Array.from({ length: count }, () => random.below(256));
    const address = [2, ...randomBytes(5), 0xc0];
    const accepted: Call = () => {};

    this.calls = {
      // sd_softdevice_enable
      16: () => {
        core.write(NVIC_IPR + EVENT_NOTIFICATION - FIRST_INTERRUPT, 1, EVENT_PRIORITY);
        onEnable();
      },
      // sd_flash_page_erase and sd_flash_write
      40: (page) => {
        chip.eraseFlash(this.inFlash(page * PAGE_SIZE, PAGE_SIZE), PAGE_SIZE);
        this.workOnFlash(PAGE_TIME);
      },
      41: (to, from, words) => {
        this.inFlash(to, 4 * words);
        for (let at = 0; at < 4 * words; at += 4) chip.programFlash(to + at, 4, core.read(from + at, 4));
        this.workOnFlash(words * WORD_TIME);
      },
      // sd_rand_application_bytes_available_get and sd_rand_application_vector_get
      47: (count) => core.write(count, 1, 64),
      48: (to, count) => this.put(to, randomBytes(count)),
      // sd_power_gpregret_set, _clr and _get, and sd_power_dcdc_mode_set
      58: accepted,
      59: accepted,
      60: (_, value) => core.write(value, 4, 0),
      61: accepted,
      // sd_app_evt_wait, which returns at once if an interrupt has come since the last time
      62: () => {
        if (!nvic.hasEvent) core.sleep();
        nvic.hasEvent = false;
      },
      // sd_radio_notification_cfg_set
      66: accepted,
      // sd_evt_get
      72: (event) =>
        this.systemEvents.length > 0 ? core.write(event, 4, this.systemEvents.shift()!) : Result.NotFound,
      // sd_temp_get, in quarters of a degree
      73: (temperature) => core.write(temperature, 4, 4 * 25),
      // sd_ble_enable and sd_ble_evt_get
      96: accepted,
      97: (to, length) => {
        const event = this.bleEvents.shift();
        return event ? this.putWithLength(to, length, event) : Result.NotFound;
      },
      // sd_ble_uuid_vs_add, sd_ble_uuid_encode and sd_ble_opt_set
      99: (_, type) => core.write(type, 1, FIRST_VENDOR_UUID_TYPE),
      101: (uuid, length) => core.write(length, 1, core.read(uuid + 2, 1) >= FIRST_VENDOR_UUID_TYPE ? 16 : 2),
      104: accepted,
      // sd_ble_gap_addr_get, then the white list, the peers' identities, privacy and the advertised data
      109: (to) => this.put(to, address),
      110: accepted,
      111: accepted,
      112: accepted,
      114: accepted,
      // sd_ble_gap_adv_start and sd_ble_gap_adv_stop
      115: () => void (central.isAdvertising = true),
      116: () => void (central.isAdvertising = false),
      // The connection's parameters, the transmit power, and the preferred parameters
      117: accepted,
      119: accepted,
      122: accepted,
      123: (to) => this.put(to, new Uint8Array(8)),
      // sd_ble_gap_device_name_set and sd_ble_gap_device_name_get
      124: (_, from, length) => void (this.name = this.get(from, length & 0xffff)),
      125: (to, length) => this.putWithLength(to, length, this.name),
      // sd_ble_gatts_service_add and sd_ble_gatts_characteristic_add
      160: (_type, _uuid, handle) => core.write(handle, 2, ++this.lastHandle),
      162: (_service, _properties, value, handles) => {
        const handle = (this.lastHandle += 3) - 1;
        central.handles.set(core.read(core.read(value, 4), 2) as Uart, handle);
        core.write(handles, 4, handle);
        core.write(handles + 4, 4, handle + 1);
      },
      // sd_ble_gatts_hvx
      166: (_, notification) => {
        const bytes = this.get(core.read(notification + 12, 4), core.read(core.read(notification + 8, 4), 2));
        return central.notify(bytes) ? Result.Success : Result.InvalidState;
      },
      // sd_ble_gatts_sys_attr_set
      169: accepted,
    };
  }

  call(number: number): void {
    const { core, events } = this.chip;
    const call = this.calls[number];
    if (!call) return core.fail(`the SoftDevice's call ${number} is not modelled`);
    core.cycles += CALL_CYCLES;
    events.runUntil(this.chip.now());
    core.r[0] = call(core.r[0], core.r[1], core.r[2], core.r[3]) ?? Result.Success;
  }

  private inFlash(address: number, size: number): number {
    const { core } = this.chip;
    if (address < 0 || address + size > core.flash.byteLength)
      core.fail('the SoftDevice is to write outside the flash');
    return address;
  }

  private workOnFlash(time: number): void {
    this.chip.stall(time);
    this.chip.events.after(this.flashDone, time);
  }

  private get(from: number, count: number): Uint8Array {
    return Uint8Array.from({ length: count }, (_, index) => this.chip.core.read(from + index, 1));
  }

  private put(to: number, bytes: Iterable<number>): void {
    for (const byte of bytes) this.chip.core.write(to++, 1, byte);
  }

  private putWithLength(to: number, length: number, bytes: Uint8Array): void {
    const { core } = this.chip;
    if (to) this.put(to, bytes.subarray(0, core.read(length, 2)));
    core.write(length, 2, bytes.length);
  }
}

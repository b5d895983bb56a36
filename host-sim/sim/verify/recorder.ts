import { Op, Tag, type Step, type Value, type Write } from '../../../boards/replay-script.js';
import { assemble, type Firmware, type Plan } from '../../../firmware/core/assemble.js';
import type { Platform } from '../../../firmware/core/contracts.js';
import type { Observer } from '../../../firmware/core/observer.js';
import { Eth } from '../../../firmware/wire/ethernet.js';
import { Frame } from '../../../firmware/wire/frame.js';
import type { Engine } from '../../models/engine/engine.js';
import { fieldsOf } from './fields.js';
import { base64, isInt32, show } from './show.js';
import type { Tape } from './tape.js';

type Callable = (...given: unknown[]) => unknown;
type Holder = Record<string, unknown>;

/** How the interpreter finds something of the firmware's. */
interface Address {
  handle: number;
  path: readonly string[];
}

/**
 * Records every call between one node's firmware and the simulator, whatever interface it belongs to. For that, the
 * firmware gets stand-ins for the simulator's objects, and the simulator gets proxies of the firmware's.
 */
export class Recorder {
  private readonly handles: unknown[] = [null];
  private readonly proxies = new Map<unknown, object>();
  private readonly proxied = new Map<unknown, Address & { target: unknown }>();
  private readonly standIns = new Map<unknown, { id: number; standIn: unknown }>();
  private readonly originals = new Map<unknown, { id: number; original: unknown }>();
  private readonly lent = new Set<Frame>();
  private step: Step = [];
  private outputs: string[] = [];
  private depth = 0;
  private firmware!: Firmware;
  private isClosed = false;

  constructor(
    private readonly engine: Engine,
    private readonly tape: Tape,
    /** The names that properties have in the minified firmware. */
    private readonly names: ReadonlyMap<string, string>,
  ) {}

  assemble(plan: Plan, platform: Platform, hardware: readonly unknown[], observer: Observer): Firmware {
    // Copies, CRCs and sums are not recorded. The replay runs the board's own code for them, which checks that too.
    const clock = { seed: platform.seed, now: platform.now.bind(platform), timer: platform.timer.bind(platform) };
    const watcher = { received: observer.received.bind(observer), traced: observer.traced.bind(observer) };
    const [timing, timingCode] = this.inward(clock, 'platform');
    const ports = hardware.map((piece, index) => this.inward(piece, `port${plan.ports[index].number}`));
    const [watching, watchingCode] = this.inward(watcher, 'observer');
    const whole = Object.assign(timing as Platform, {
      spareFrame: platform.spareFrame.bind(platform),
      copy: platform.copy.bind(platform),
      fill: platform.fill.bind(platform),
      crc32: platform.crc32.bind(platform),
      hasGoodFcs: platform.hasGoodFcs.bind(platform),
      writeFcs: platform.writeFcs.bind(platform),
      sum: platform.sum.bind(platform),
      indexOfLeast: platform.indexOfLeast.bind(platform),
    });
    const codes = [timingCode, [Tag.List, ports.map(([, code]) => code)], watchingCode];
    const pieces = ports.map(([piece]) => piece);
    this.input('start-up', [Op.Assemble, codes], () => {
      this.handles[0] = this.firmware = assemble(plan, whole, pieces, watching as Observer);
    });
    return this.proxy(this.firmware, { handle: 0, path: [] }) as Firmware;
  }

  endStartUp(): void {
    this.tape.endStartUp(this.clearNumbers());
  }

  /** Adds the final state as a last step. */
  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    const fields = fieldsOf(this.firmware, (value) => this.originals.has(value));
    this.tape.add(
      fields.map(({ path }) => [Op.Get, 0, this.minified(path)]),
      {
        time: this.engine.now,
        input: 'the final tables and counters',
        outputs: fields.map(({ value }) => this.shown(value)),
        fields: fields.map(({ path }) => path.join('.')),
      },
    );
    this.tape.end(this.clearNumbers());
  }

  /** Zeroes all numbers before memory is counted: a large number takes an extra block on Espruino, but is no leak. */
  private clearNumbers(): Step {
    return fieldsOf(this.firmware, (value) => this.originals.has(value))
      .filter(({ value }) => value === null || value === undefined || ['number', 'boolean'].includes(typeof value))
      .map(({ path }) => [Op.Set, 0, this.minified(path), 0]);
  }

  private minified(path: readonly string[]): string[] {
    return path.map((key) => this.names.get(key) ?? key);
  }

  private input(description: string, op: Step[number], run: () => void): void {
    this.step.push(op);
    this.depth++;
    run();
    if (--this.depth > 0) return;
    if (!this.isClosed) this.tape.add(this.step, { time: this.engine.now, input: description, outputs: this.outputs });
    this.step = [];
    this.outputs = [];
  }

  private callFirmware({ handle, path }: Address, target: Callable, self: unknown, given: unknown[]): unknown {
    const passed = given.map((value) => this.inward(value, 'listener'));
    const shown = given.map((value) => show(value, () => true) ?? '…');
    const description = `${path.join('.') || `callback#${handle}`}(${shown.join(', ')})`;
    let result: unknown;
    this.input(description, [Op.Call, handle, this.minified(path), passed.map(([, code]) => code)], () => {
      result = target.apply(
        self,
        passed.map(([value]) => value),
      );
      if (result !== undefined) this.outputs.push(`returned ${this.shown(result)}`);
    });
    return this.outward(result);
  }

  private callWorld(label: string, target: Callable, self: unknown, given: unknown[]): unknown {
    this.outputs.push(`${label}(${given.map((value) => this.shown(value)).join(', ')})`);
    const before = given.map((value) => value instanceof Frame && { size: value.size, bytes: value.bytes.slice() });
    const returned = target.apply(
      self,
      given.map((value) => this.outward(value)),
    );
    const [result, code] = this.inward(returned, `${label.split('.').at(-1)}#${this.standIns.size}`);
    const writes = before.flatMap((old, index) => (old ? writesTo(given[index] as Frame, old, index) : []));
    this.step.push([Op.Return, code, writes]);
    return result;
  }

  private shown(value: unknown): string {
    const plain = show(value, (frame) => this.lent.has(frame));
    if (plain !== undefined) return plain;
    const standIn = this.originals.get(value);
    if (standIn) return `world#${standIn.id}`;
    if (!this.handles.includes(value)) this.handles.push(value);
    return `firmware#${this.handles.indexOf(value)}`;
  }

  /** What the world gets for a value of the firmware's. */
  private outward(value: unknown, address?: Address): unknown {
    if (Object(value) !== value || value instanceof Frame || ArrayBuffer.isView(value)) return value;
    const standIn = this.originals.get(value);
    return standIn ? standIn.original : this.proxy(value, address ?? { handle: this.handles.indexOf(value), path: [] });
  }

  private proxy(target: unknown, address: Address): object {
    const known = this.proxies.get(target);
    if (known) return known;
    const inside = (key: string): Address => ({ handle: address.handle, path: [...address.path, key] });
    const proxy = new Proxy(target as Holder, {
      apply: (_, __, given: unknown[]) => this.callFirmware(address, target as Callable, undefined, given),
      get: (holder, key) => {
        const value: unknown = Reflect.get(holder, key);
        if (typeof key === 'symbol' || key === 'constructor') return value;
        if (typeof value !== 'function') return this.outward(value, inside(key));
        // An array's other methods only read it, through this proxy.
        if (Array.isArray(holder) && key !== 'push') return value;
        return (...given: unknown[]) => this.callFirmware(inside(key), value as Callable, holder, given);
      },
      set: (holder, key: string, value: unknown) => {
        const [passed, code] = this.inward(value, key);
        const { handle, path } = inside(key);
        this.input(`${path.join('.')} = …`, [Op.Set, handle, this.minified(path), code], () => (holder[key] = passed));
        return true;
      },
    });
    this.proxies.set(target, proxy);
    this.proxied.set(proxy, { ...address, target });
    return proxy;
  }

  /** What the firmware gets for a value of the world's, and how the script spells it. */
  private inward(value: unknown, label: string): [unknown, Value] {
    if (typeof value === 'number')
      return [value, isInt32(value) ? value : [Tag.Double, base64(Float64Array.of(value))]];
    if (typeof value === 'boolean' || value === null) return [value, value];
    if (value === undefined) return [value, [Tag.Undefined]];
    if (typeof value === 'string') return [value, [Tag.Text, Buffer.from(value, 'latin1').toString('base64')]];
    if (value instanceof Uint8Array) return [value, [Tag.Bytes, [...value]]];
    if (value instanceof Frame) {
      this.lent.add(value);
      // The firmware may pad a short frame without writing its FCS, so the old bytes up to the minimum size matter too.
      return [value, [Tag.LentFrame, value.size, base64(value.bytes.subarray(0, Math.max(value.size, Eth.MinSize)))]];
    }
    const own = this.proxied.get(value);
    if (own) return [own.target, [Tag.Firmware, own.handle, this.minified(own.path)]];
    if (!Array.isArray(value)) return this.standIn(value as Holder | Callable, label);
    const items = value.map((item, index) => this.inward(item, `${label}.${index}`));
    return [items.map(([item]) => item), [Tag.List, items.map(([, code]) => code)]];
  }

  private standIn(original: Holder | Callable, label: string): [unknown, Value] {
    const known = this.standIns.get(original);
    if (known) return [known.standIn, [Tag.World, known.id]];
    const id = this.standIns.size;
    const standIn: Holder | Callable =
      typeof original === 'function' ? (...given) => this.callWorld(label, original, undefined, given) : {};
    this.standIns.set(original, { id, standIn });
    this.originals.set(standIn, { id, original });
    if (typeof standIn === 'function' || typeof original === 'function') return [standIn, [Tag.Callback, id, label]];
    const methods: string[][] = [];
    const constants: [string, Value][] = [];
    for (const [key, member] of membersOf(original)) {
      const [short] = this.minified([key]);
      if (typeof member === 'function') {
        standIn[key] = (...given: unknown[]): unknown =>
          this.callWorld(`${label}.${key}`, member as Callable, original, given);
        methods.push([short, key]);
      } else {
        const [passed, code] = this.inward(member, `${label}.${key}`);
        standIn[key] = passed;
        constants.push([short, code]);
      }
    }
    return [standIn, [Tag.World, id, label, methods, constants]];
  }
}

/** Methods and primitive fields. Object fields are included only for a literal: in a class they are internal state. */
function membersOf(object: Holder): Map<string, unknown> {
  const members = new Map<string, unknown>();
  const isLiteral = Object.getPrototypeOf(object) === Object.prototype;
  for (let layer: object = object; layer !== Object.prototype; layer = Object.getPrototypeOf(layer) as object) {
    for (const key of Object.getOwnPropertyNames(layer)) {
      const member = object[key];
      if (key !== 'constructor' && (isLiteral || typeof member !== 'object' || member === null))
        members.set(key, member);
    }
  }
  return members;
}

function writesTo(frame: Frame, old: { size: number; bytes: Uint8Array }, index: number): Write[] {
  const { size, bytes } = frame;
  if (Buffer.compare(bytes, old.bytes) === 0) return size === old.size ? [] : [[index, size, 0, '']];
  const differs = (byte: number, at: number): boolean => byte !== old.bytes[at];
  const first = bytes.findIndex(differs);
  return [[index, size, first, base64(bytes.subarray(first, bytes.findLastIndex(differs) + 1))]];
}

import type { BoardProfile, Routing } from '../../../boards/profiles.js';
import { InputError } from '../../util/errors.js';
import type { Connection, LinkKind, Signal } from './links/kind.js';

export interface WantedPort {
  readonly number: number;
  readonly kind: LinkKind;
}

/** Null where the user asked for no pin. */
type Pins = Partial<Record<Signal, string | null>>;

interface Draft extends WantedPort {
  readonly pins: Pins;
  instance?: string;
}

const ROUTED = { spi: ['sck', 'miso', 'mosi'], uarts: ['tx', 'rx'] } as const;
const isShared = (signal: Signal): boolean => (ROUTED.spi as readonly Signal[]).includes(signal);

function suggestions({ suggested, lamps }: BoardProfile, signal: Signal): readonly string[] {
  return [{ ...suggested, ...lamps }[signal]].flat();
}

/** Gives each port its pins and its SPI or UART instance: those of `--pin NAME=PIN`, then the board's suggestions. */
export function connect(board: BoardProfile, ports: readonly WantedPort[], written: readonly string[]): Connection[] {
  const drafts = ports.map((port): Draft => ({ ...port, pins: {} }));
  const chooser = new PinChooser(board, drafts);
  for (const text of written.flatMap((list) => list.split(','))) chooser.takeWritten(text);
  if (written.length) chooser.refuseDisplacing(connect(board, ports, []));
  for (const draft of drafts) chooser.takePeripheral(draft);
  for (const optional of [false, true]) {
    for (const draft of drafts) {
      const signals = draft.kind.signals.filter((signal) => draft.kind.optional.includes(signal) === optional);
      for (const signal of signals) chooser.takeAny(draft, signal, [...suggestions(board, signal), ...board.pins]);
    }
  }
  return drafts.map(({ number, kind, instance, pins }) => ({
    number,
    kind,
    board,
    instance,
    pins: Object.fromEntries(Object.entries(pins).filter(([, pin]) => pin)),
  }));
}

/** Whether a link takes the UART or the pins that Espruino moves its console to. */
export function displacesConsole(connection: Connection): boolean {
  return connection.instance === connection.board.console.uart || takesConsolePins(connection);
}

export function takesConsolePins({ board, pins }: Connection): boolean {
  return Object.values(pins).some((pin) => board.console.pins.includes(pin));
}

class PinChooser {
  /** What each pin does. */
  private readonly uses = new Map<string, string>();
  private readonly watched: string[] = [];

  constructor(
    private readonly board: BoardProfile,
    private readonly drafts: readonly Draft[],
  ) {}

  /** `cs=B10` is for the first port that has a `cs`, and `cs2=B10` for port 2. */
  takeWritten(text: string): void {
    const refuse = (reason: string): never => {
      throw new InputError(`--pin ${text}: ${reason}`);
    };
    const match = /^\s*([a-z]+)[._-]?(\d*)\s*=\s*(\S+)\s*$/i.exec(text) ?? refuse('write NAME=PIN, as in cs=B10');
    const signal = match[1].toLowerCase() as Signal;
    const users = this.drafts.filter(({ kind }) => kind.signals.includes(signal));
    const names = [...new Set(this.drafts.flatMap(({ kind }) => kind.signals))];
    if (!users.length) refuse(`"${match[1]}" is not a signal here: choose from ${names.join(', ')}`);
    const draft =
      users.find(({ number }) => !match[2] || number === Number(match[2])) ??
      refuse(`there is no port ${match[2]} with a ${signal}`);
    if (draft.pins[signal] !== undefined) refuse(`${this.label(draft, signal)} is given twice`);
    const pin = match[3].toUpperCase().replace(/^(?:GPIO|IO)?(?=\d)/, 'D');
    if (pin === 'NONE' || pin === 'POLL') {
      if (!draft.kind.optional.includes(signal)) refuse(`${draft.kind.name} cannot do without ${signal}`);
      draft.pins[signal] = null;
      return;
    }
    const objection = this.objection(draft, signal, pin);
    if (objection) refuse(objection);
    this.take(draft, signal, pin);
  }

  /** A signal that the user did not move stays where `wiring` has always shown it, and may well be wired. */
  refuseDisplacing(usual: readonly Connection[]): void {
    this.drafts.forEach((draft, index) => {
      const routed: readonly Signal[] = draft.kind.peripheral ? ROUTED[draft.kind.peripheral] : [];
      for (const [signal, pin] of Object.entries(usual[index].pins) as [Signal, string][]) {
        const isMoved = (routed.includes(signal) ? routed : [signal]).some((own) => draft.pins[own] !== undefined);
        if (isMoved || !this.uses.has(pin)) continue;
        const label = this.label(draft, signal);
        throw new InputError(
          `${pin} cannot carry both ${this.uses.get(pin)} and ${label}: move ${label} too, with --pin`,
        );
      }
    });
  }

  takePeripheral(draft: Draft): void {
    const { board, drafts } = this;
    const { peripheral } = draft.kind;
    if (!peripheral) return;
    const signals = ROUTED[peripheral];
    const all = Object.entries(board[peripheral]) as [string, Routing<Signal>][];
    const free = all.filter(([name]) => peripheral === 'spi' || !drafts.some(({ instance }) => instance === name));
    if (!free.length) {
      const wanted = drafts.filter(({ kind }) => kind.peripheral === peripheral).length;
      throw new InputError(`${wanted} links need a UART each, and the ${board.title} has ${all.length}`);
    }
    const canCarry = (routing: Routing<Signal>, signal: Signal): boolean => {
      const pin = draft.pins[signal];
      return !routing || routing[signal].some((own) => (pin ? own === pin : !this.objection(draft, signal, own)));
    };
    const found = free.find(([, routing]) => signals.every((signal) => canCarry(routing, signal)));
    if (!found) {
      const given = signals.flatMap((signal) => (draft.pins[signal] ? `${signal} on ${draft.pins[signal]}` : []));
      const choices = free.map(([name, routing]) => `${name} has ${describeRouting(routing, signals)}`);
      const what = `${peripheral === 'spi' ? 'SPI' : 'UART'} of the ${board.title}`;
      throw new InputError(`no free ${what} can have ${given.join(' and ') || 'its pins'}: ${choices.join('; ')}`);
    }
    const [instance, routing] = found;
    draft.instance = instance;
    // A peripheral's alternative pins come in sets, and on some chips only a whole set moves.
    const set = Math.max(0, ...signals.map((signal) => routing?.[signal].indexOf(draft.pins[signal]!) ?? 0));
    for (const signal of signals) {
      const pins = routing ? [...routing[signal].slice(set), ...routing[signal]] : board.suggested[signal];
      this.takeAny(draft, signal, routing ? pins : [...pins, ...board.pins]);
    }
  }

  takeAny(draft: Draft, signal: Signal, candidates: readonly string[]): void {
    if (draft.pins[signal] !== undefined) return;
    const isOptional = draft.kind.optional.includes(signal);
    const allowed = isOptional ? suggestions(this.board, signal) : candidates;
    const pin = allowed.find((candidate) => !this.objection(draft, signal, candidate));
    if (pin) this.take(draft, signal, pin);
    else if (!isOptional) {
      const { title, pins } = this.board;
      throw new InputError(`the ${title} has ${pins.length} pins, and none is left for ${this.label(draft, signal)}`);
    }
  }

  private objection(draft: Draft, signal: Signal, pin: string): string | undefined {
    const { title, pins, inputOnly, family, console } = this.board;
    if (!pins.includes(pin)) return `the ${title} has no free pin ${pin}: it has ${pins.join(' ')}`;
    if (this.uses.has(pin)) return `${pin} already carries ${this.uses.get(pin)}`;
    // Such a pin has no pull-up either.
    if (inputOnly.includes(pin) && signal !== 'miso' && signal !== 'rx') return `${pin} is a bare input`;
    if (family === 'nrf52' && draft.kind.family === 'bench' && console.pins.includes(pin)) {
      return `the wire idles high, so at power-up Espruino would open a console on ${console.pins.join(' and ')}`;
    }
    const rival = this.watched.find((other) => other.slice(1) === pin.slice(1));
    if (family === 'stm32' && rival && draft.kind.watched.includes(signal)) {
      return `${rival} is watched already, and an STM32 can watch only one pin of each number`;
    }
    return undefined;
  }

  private take(draft: Draft, signal: Signal, pin: string): void {
    this.uses.set(pin, this.label(draft, signal));
    if (draft.kind.watched.includes(signal)) this.watched.push(pin);
    const sharers = isShared(signal) ? this.drafts.filter(({ kind }) => kind.peripheral === 'spi') : [draft];
    for (const sharer of sharers) sharer.pins[signal] = pin;
  }

  private label({ number }: Draft, signal: Signal): string {
    return this.drafts.length > 1 && !isShared(signal) ? `${signal} of port ${number}` : signal;
  }
}

function describeRouting(routing: Routing<Signal>, signals: readonly Signal[]): string {
  return routing ? signals.map((signal) => `${signal} ${routing[signal].join('/')}`).join(', ') : 'any pins';
}

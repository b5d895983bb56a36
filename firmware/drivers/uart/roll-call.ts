import type { CsmaCd } from '../../access/csma-cd.js';
import type { Platform, Port, PortClient } from '../../core/contracts.js';
import type { PortContext } from '../../core/runtime.js';
import { Eth, EthHalf } from '../../wire/ethernet.js';
import { Frame } from '../../wire/frame.js';

export const enum Call {
  None,
  Answer,
  /** Everyone answers. */
  Roll,
  /** Everyone answers, and notes the backoff that this takes, to tell in later answers. */
  Cue,
}

/** A broadcast of 64 bytes, which docs/wire-uart.md lays out. The offsets count bytes. */
export const enum CallFrame {
  /** 0x88B6, IEEE's second type for experiments, as `halves` shows it. */
  SwappedType = 0xb688,
  Call = 14,
  Ip = 16,
  /** Tells apart two boards that were given one address. */
  Board = 20,
  /** Little-endian, each the slots drawn plus 1. A 0 ends them. */
  Draws = 24,
  MostDraws = 16,
}

/** Slots without news after which a caller stops waiting. Each board that answers stands for others in backoff. */
export const enum CallWait {
  /** On a wire where nothing else has stirred. */
  Alone = 8,
  First = 32,
  Each = 8,
}

/**
 * Stands between CSMA/CD and the node on a bench wire, and answers `doctor` and the console's `who` and `collide`.
 * All boards hear a call at once, so their answers collide.
 */
export class RollCall implements Port, PortClient {
  private readonly mac: CsmaCd;
  /** A host's or router's port has an address, and a switch's has none. */
  private client!: PortClient & { readonly ip?: number };
  /** What waits for the MAC to be free. */
  private due: Call;
  private cued: boolean;
  readonly hasFcs: boolean;
  private readonly frame: Frame;
  private readonly draws: Uint16Array;
  private readonly platform: Platform;
  /** Is lent each answer, this board's own among them. */
  onAnswer: ((frame: Frame) => void) | null;

  constructor(context: PortContext, mac: CsmaCd) {
    const frame = new Frame(Eth.MinSize);
    this.mac = mac;
    this.due = Call.None;
    this.cued = false;
    this.hasFcs = true;
    this.frame = frame;
    this.draws = frame.halves.subarray(CallFrame.Draws >> 1, (CallFrame.Draws >> 1) + CallFrame.MostDraws);
    this.platform = context.runtime.platform;
    this.onAnswer = null;
    frame.size = Eth.MinSize;
    frame.bytes.fill(0xff, Eth.Destination, Eth.Source).set(context.mac, Eth.Source);
    frame.halves[EthHalf.Type] = CallFrame.SwappedType;
    frame.words[CallFrame.Board >> 2] = this.platform.seed[0];
  }

  /** Calls the others, and then answers too. */
  ask(call: Call): void {
    this.cued = call === Call.Cue;
    this.schedule(call);
  }

  attach(client: PortClient): void {
    this.client = client;
    this.mac.attach(this);
  }

  send(frame: Frame): boolean {
    return this.mac.send(frame);
  }

  idle(): boolean {
    return this.mac.idle();
  }

  receive(frame: Frame): void {
    if (frame.halves[EthHalf.Type] === CallFrame.SwappedType) this.hear(frame);
    this.client.receive(frame);
  }

  ready(): void {
    this.mac.drawLog = null;
    if (this.due) this.speak();
    else this.client.ready();
  }

  linkChanged(up: boolean): void {
    this.client.linkChanged(up);
  }

  private hear(frame: Frame): void {
    const call: Call = frame.bytes[CallFrame.Call];
    if (!this.platform.hasGoodFcs(frame)) return;
    if (call === Call.Roll || call === Call.Cue) {
      this.cued = call === Call.Cue;
      this.schedule(Call.Answer);
    } else if (call === Call.Answer && this.onAnswer) this.onAnswer(frame);
  }

  private schedule(call: Call): void {
    this.due = call;
    if (this.mac.idle()) this.speak();
  }

  private speak(): void {
    const frame = this.frame;
    const isAnswer = this.due === Call.Answer;
    if (isAnswer && this.cued) this.mac.drawLog = this.draws.fill(0);
    frame.bytes[CallFrame.Call] = this.due;
    frame.view.setInt32(CallFrame.Ip, this.client.ip || 0);
    this.platform.writeFcs(frame);
    this.due = isAnswer ? Call.None : Call.Answer;
    this.mac.send(frame);
    if (isAnswer && this.onAnswer) this.onAnswer(frame);
  }
}

import type { CsmaCd } from '../../access/csma-cd.js';
import type { Platform, Port, PortClient } from '../../core/contracts.js';
import type { PortContext } from '../../core/runtime.js';
import { Eth } from '../../wire/ethernet.js';
import { Frame } from '../../wire/frame.js';
import { Call, callOf, drawLogOf, isCallFrame, setCall, writeCallHeader } from '../../wire/roll-call.js';

/** Slots without news after which a caller stops waiting. Each board that answers stands for others in backoff. */
export const enum CallWait {
  /** On a wire where nothing else has been heard. */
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
    this.draws = drawLogOf(frame);
    this.platform = context.runtime.platform;
    this.onAnswer = null;
    const board = this.platform.seed[0];
    writeCallHeader(frame, context.mac, board);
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
    if (isCallFrame(frame)) this.receiveCall(frame);
    this.client.receive(frame);
  }

  ready(): void {
    this.mac.drawLog = null;
    if (this.due) this.sendDue();
    else this.client.ready();
  }

  linkChanged(up: boolean): void {
    this.client.linkChanged(up);
  }

  private receiveCall(frame: Frame): void {
    const call = callOf(frame);
    if (!this.platform.hasGoodFcs(frame)) return;
    if (call === Call.Roll || call === Call.Cue) {
      this.cued = call === Call.Cue;
      this.schedule(Call.Answer);
    } else if (call === Call.Answer && this.onAnswer) this.onAnswer(frame);
  }

  private schedule(call: Call): void {
    this.due = call;
    if (this.mac.idle()) this.sendDue();
  }

  private sendDue(): void {
    const frame = this.frame;
    const isAnswer = this.due === Call.Answer;
    if (isAnswer && this.cued) this.mac.drawLog = this.draws.fill(0);
    setCall(frame, this.due, this.client.ip || 0);
    this.platform.writeFcs(frame);
    this.due = isAnswer ? Call.None : Call.Answer;
    this.mac.send(frame);
    if (isAnswer && this.onAnswer) this.onAnswer(frame);
  }
}

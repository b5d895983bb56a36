/** First in, first out, for slots of a frame pool. The caller checks `count` before it adds or takes. */
export class SlotQueue {
  count: number;
  private start: number;
  private readonly slots: Uint16Array;

  constructor(readonly limit: number) {
    this.count = 0;
    this.start = 0;
    this.slots = new Uint16Array(limit);
  }

  add(slot: number): void {
    this.slots[(this.start + this.count++) % this.limit] = slot;
  }

  first(): number {
    return this.slots[this.start];
  }

  take(): number {
    const slot = this.slots[this.start];
    this.start = (this.start + 1) % this.limit;
    this.count--;
    return slot;
  }
}

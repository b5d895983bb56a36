const STEPS_PER_OCTAVE = 128;
const bits = new DataView(new ArrayBuffer(8));

/** The mean and percentiles of any number of delays in bounded memory. A percentile is at most 0.8 % high. */
export class Delays {
  count = 0;
  private total = 0;
  private longest = 0;
  private readonly octaves: (Float64Array | undefined)[] = [];
  /** An undisturbed flow has one delay over and over, which is counted here until it changes. */
  private latest = 0;
  private repeats = 0;

  add(delay: number): void {
    this.count++;
    this.total += delay;
    if (delay !== this.latest) {
      this.settle();
      this.latest = delay;
    }
    this.repeats++;
  }

  mean(): number {
    return this.total / this.count;
  }

  /** The least delay that this share of all did not exceed. */
  percentile(share: number): number {
    this.settle();
    let wanted = Math.ceil(share * this.count);
    for (const [octave, steps] of this.octaves.entries()) {
      const step = steps?.findIndex((count) => (wanted -= count) <= 0) ?? -1;
      if (step >= 0) return Math.min(this.longest, Math.floor(2 ** octave * (1 + (step + 1) / STEPS_PER_OCTAVE)));
    }
    return this.longest;
  }

  private settle(): void {
    if (this.repeats === 0) return;
    this.longest = Math.max(this.longest, this.latest);
    // A logarithmic histogram: the double's exponent picks the octave, and the top of its mantissa the step within it.
    bits.setFloat64(0, Math.max(1, this.latest));
    const top = bits.getUint32(0);
    const steps = (this.octaves[(top >>> 20) - 1023] ??= new Float64Array(STEPS_PER_OCTAVE));
    steps[(top >>> 13) % STEPS_PER_OCTAVE] += this.repeats;
    this.repeats = 0;
  }
}

import type { Platform, Timer } from '../core/contracts.js';
import { NicTime } from './spi-nic.js';
import type { Spi } from './spi.js';

/** What a probe found at the end of the wires. */
export const enum Diagnosis {
  Working,
  /** The chip is sound but has no link. */
  NoLink,
  /** MISO stays low or stays high: no module, no power, the wrong chip select, or an open line at rest. */
  NoChip,
  /** MISO gives other bytes each time: nothing drives it, or two things do. */
  FloatingMiso,
  /** The other kind of module answers. */
  OtherChip,
  /** Something answers steadily, but as neither chip does. */
  UnknownChip,
  /** It is the right chip, but its registers do not hold what they are given. */
  Unreliable,
}

/** The names in the order of `Diagnosis`. */
export const DIAGNOSIS_NAMES = 'working noLink noChip floatingMiso otherChip unknownChip unreliable';

/** What a probe asks of one kind of chip. No question may upset the other kind. */
export interface ChipProbe {
  wake(spi: Spi): void;
  reset(spi: Spi): void;
  /** The revision, or 0 if this kind of chip does not answer. */
  identify(spi: Spi): number;
  holdsValues(spi: Spi): boolean;
  hasLink(spi: Spi): boolean;
  /** Sixteen bits that never change in this kind of chip. */
  sample(spi: Spi): number;
}

const enum Probing {
  Pause = 50_000_000,
  /** Some modules hold their chip in reset for 560 ms after power-up. */
  IdentifyTries = 16,
  LinkTries = NicTime.StartTimeout / Pause,
  Samples = 16,
}

/** Finds out what is on an SPI bus, for `doctor`. It resets the chip, and reports once, within six seconds or so. */
export class Probe {
  private ticks: number;
  private revision: number;
  private readonly timer: Timer;

  constructor(
    platform: Pick<Platform, 'timer'>,
    private readonly spi: Spi,
    private readonly expected: ChipProbe,
    private readonly others: readonly ChipProbe[],
    private readonly report: (diagnosis: Diagnosis, revision: number) => void,
  ) {
    this.ticks = 0;
    this.revision = 0;
    this.timer = platform.timer(() => this.tick());
    expected.wake(spi);
    this.timer.start(Probing.Pause);
  }

  private tick(): void {
    const diagnosis = this.revision ? this.awaitLink() : this.awaitChip();
    this.ticks++;
    if (diagnosis === null) this.timer.start(Probing.Pause);
    else this.report(diagnosis, this.revision);
  }

  private awaitChip(): Diagnosis | null {
    if (!this.ticks) {
      this.expected.reset(this.spi);
      return null;
    }
    this.revision = this.expected.identify(this.spi);
    if (this.revision) return this.expected.holdsValues(this.spi) ? null : Diagnosis.Unreliable;
    return this.ticks < Probing.IdentifyTries ? null : this.explainAbsence();
  }

  private awaitLink(): Diagnosis | null {
    // A line stuck high would show a link.
    if (this.expected.identify(this.spi) !== this.revision) return Diagnosis.Unreliable;
    if (this.expected.hasLink(this.spi)) return Diagnosis.Working;
    return this.ticks < Probing.LinkTries ? null : Diagnosis.NoLink;
  }

  private explainAbsence(): Diagnosis {
    for (let i = 0; i < this.others.length; i++) if (this.others[i].identify(this.spi)) return Diagnosis.OtherChip;
    const first = this.expected.sample(this.spi);
    for (let i = 0; i < Probing.Samples; i++)
      if (this.expected.sample(this.spi) !== first) return Diagnosis.FloatingMiso;
    return first === 0 || first === 0xffff ? Diagnosis.NoChip : Diagnosis.UnknownChip;
  }
}

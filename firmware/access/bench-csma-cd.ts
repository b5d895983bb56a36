import type { Phy } from '../core/contracts.js';
import type { PortContext } from '../core/runtime.js';
import { CsmaCd, CsmaCdState, type CsmaCdSettings } from './csma-cd.js';

/**
 * CSMA/CD for the bench wire. A frame always starts from the timer: a small board
 * has no stack for sending an answer from inside the call that received the question.
 */
export class BenchCsmaCd extends CsmaCd {
  constructor(context: PortContext, phy: Phy, settings: CsmaCdSettings) {
    super(context, phy, settings);
  }

  protected override begin(): void {
    const now = this.platform.now();
    this.state = CsmaCdState.Gap;
    this.timer.start(Math.max(0, this.gapEnd + this.firstAttemptGap - now));
  }
}

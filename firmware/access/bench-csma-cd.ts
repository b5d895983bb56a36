import { CsmaCd, CsmaCdState } from './csma-cd.js';

/**
 * CSMA/CD for the bench wire, where the settings have a courtesy. A frame always starts from the timer: a small board
 * has no stack for sending an answer from inside the call that received the question.
 */
export class BenchCsmaCd extends CsmaCd {
  protected override begin(): void {
    this.state = CsmaCdState.Gap;
    this.timer.start(Math.max(0, this.gapEnd + this.courtesy - this.platform.now()));
  }
}

import { Flow } from './flow.js';

/** A flow of raw frames. */
export abstract class FrameFlow extends Flow {
  protected canOffer(): boolean {
    return this.sender.source.hasRoom();
  }
}

/** Where frames come from. Each ends in its FCS, and is lent for the call. */
export interface FrameSource {
  /** What is being listened to, in words. */
  readonly title: string;
  /** Settles when the source has no more to do, and rejects when it is lost. */
  readonly ended: Promise<unknown>;
}

export interface Listener {
  /** `time` is nanoseconds since 1970. */
  frame(time: number, bytes: Uint8Array): void;
  say(line: string): void;
}

export function wallClock(): number {
  return Math.round((performance.timeOrigin + performance.now()) * 1e6);
}

const never = new Int32Array(new SharedArrayBuffer(4));

/** Repeats a read or write that would block. A pipe or terminal that Node has touched is in non-blocking mode. */
export function blocking(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(never, 0, 0, 1);
    }
  }
}

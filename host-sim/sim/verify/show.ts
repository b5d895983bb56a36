import { Script } from '../../../boards/replay-script.js';
import { Frame } from '../../../firmware/wire/frame.js';
import { bulk } from '../../models/engine/bulk.js';

export function base64(view: ArrayBufferView): string {
  return Buffer.from(view.buffer, view.byteOffset, view.byteLength).toString('base64');
}

export function isInt32(value: number): boolean {
  return (value | 0) === value;
}

/**
 * A value as an output shows it, exactly as boards/replay.ts does; undefined for an object that needs a handle.
 * The firmware's own buffers are checked whole, since a driver may use one without its `size`.
 */
export function show(value: unknown, isLent: (frame: Frame) => boolean): string | undefined {
  if (typeof value === 'number') return isInt32(value) ? String(value | 0) : `double:${base64(Float64Array.of(value))}`;
  if (value instanceof Frame) {
    const shown = base64(value.bytes.subarray(0, Math.min(value.size, Script.ShownBytes)));
    const checked = isLent(value) ? Math.min(value.size, value.bytes.length) : value.bytes.length;
    return `frame:${value.size}:${shown}:${bulk.crc32(value, 0, checked)}`;
  }
  if (typeof value === 'string') return `text:${Buffer.from(value, 'latin1').toString('base64')}`;
  if (value === null || value === undefined || typeof value === 'boolean') return String(value);
  return ArrayBuffer.isView(value) ? `bytes:${base64(value)}` : undefined;
}

const MOST_HEX_DIGITS = 128;

/** The same text, for people. */
export function readable(shown: string): string {
  const bytes = (encoded: string): Buffer => Buffer.from(encoded, 'base64');
  const hex = (encoded: string): string => {
    const digits = bytes(encoded).toString('hex');
    return digits.length > MOST_HEX_DIGITS ? `${digits.slice(0, MOST_HEX_DIGITS)}…` : digits;
  };
  return shown
    .replace(/double:([\w+/=]{12})/g, (_, encoded: string) => String(bytes(encoded).readDoubleLE()))
    .replace(/text:([\w+/=]*)/g, (_, encoded: string) => JSON.stringify(bytes(encoded).toString('latin1')))
    .replace(/bytes:([\w+/=]*)/g, (_, encoded: string) => `<${hex(encoded)}>`)
    .replace(
      /frame:(\d+):([\w+/=]*):(-?\d+)/g,
      (_, size: string, encoded: string, crc: string) =>
        `<${size} bytes ${hex(encoded)}, crc ${(Number(crc) >>> 0).toString(16).padStart(8, '0')}>`,
    );
}

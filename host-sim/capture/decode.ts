import { InputError } from '../util/errors.js';
import { Output } from '../util/node/output.js';
import { BrokenCapture } from './container.js';
import type { FcsMode } from './fcs.js';
import { describeFields } from './fields.js';
import { LinkFilter } from './link-filter.js';
import { readCapture, type CapturedFrame } from './reader.js';

export interface DecodeOptions {
  json?: boolean;
  /** Adds every header field of each frame. */
  fields?: boolean;
  fcs?: FcsMode;
}

/** Characters gathered before they are written. */
const BATCH = 1 << 16;
/** A time past this many seconds is a date, and is shown from the first frame on. A simulator's times are not. */
const DATE_FROM = 1e8;

interface Printer {
  frame(frame: CapturedFrame, isFirst: boolean): string;
  end(count: number, error: InputError | null): string;
}

function jsonPrinter(withFields: boolean, links: LinkFilter): Printer {
  return {
    frame({ number, linkType, seconds, nanoseconds, length, bytes, fcs, description }, isFirst) {
      const time = seconds + nanoseconds / 1e9;
      const head = `"number":${number},"time":${time},"length":${length},"captured":${bytes.length},"fcs":"${fcs}"`;
      const rest = JSON.stringify(
        withFields ? { ...description, fields: describeFields(bytes, linkType) } : description,
      );
      return `${isFirst ? '{"frames":[' : ','}\n{${head},${rest.slice(1)}`;
    },
    end(count, error) {
      const { passedOver } = links;
      const others = passedOver.length > 0 ? `,"passedOver":${JSON.stringify(passedOver)}` : '';
      const ending = error ? `,"error":${JSON.stringify(error.message)}` : '';
      return `${count === 0 ? '{"frames":[' : '\n'}]${others}${ending}}\n`;
    },
  };
}

function row(number: string, time: string, src: string, dst: string, bytes: string, fcs: string, rest: string): string {
  const addresses = `${src.padEnd(17)}  ${dst.padEnd(17)}`;
  return `${number.padStart(5)} ${time.padStart(14)}  ${addresses} ${bytes.padStart(5)}  ${fcs.padEnd(6)}  ${rest}\n`;
}

function fieldLines(bytes: Uint8Array, linkType: number): string {
  const lines = describeFields(bytes, linkType).map(
    ({ layer, name, value, offset }) =>
      `${String(offset).padStart(20)}  ${layer.padEnd(9)}${name.padEnd(16)}${value}\n`,
  );
  return lines.join('');
}

/** Nine decimals. Added up in one double, a time of months would get the last of them wrong. */
function exactSeconds(seconds: number, nanoseconds: number): string {
  const carry = Math.floor(nanoseconds / 1e9);
  if (seconds + carry < 0) return `-${exactSeconds(-seconds, -nanoseconds)}`;
  return `${seconds + carry}.${String(nanoseconds - carry * 1e9).padStart(9, '0')}`;
}

function textPrinter(withFields: boolean): Printer {
  let origin = { seconds: 0, nanoseconds: 0 };
  return {
    frame({ number, linkType, seconds, nanoseconds, length, bytes, fcs, description }, isFirst) {
      const { src, dst, summary } = description;
      if (isFirst && seconds > DATE_FROM) origin = { seconds, nanoseconds };
      const time = exactSeconds(seconds - origin.seconds, nanoseconds - origin.nanoseconds);
      const contents = bytes.length < length ? `${summary} [${bytes.length} bytes captured]` : summary;
      return (
        (isFirst ? row('No.', 'Time (s)', 'Source', 'Destination', 'Bytes', 'FCS', 'Contents') : '') +
        row(String(number), time, src ?? '?', dst ?? '?', String(length), fcs, contents) +
        (withFields ? fieldLines(bytes, linkType) : '')
      );
    },
    end: (count, error) => (count === 0 && !error ? 'The capture holds no frames.\n' : ''),
  };
}

/** Prints a capture to standard output as it is read. What came before a break in the file is printed in full. */
export function printCapture(file: string, options: DecodeOptions): void {
  const output = new Output('-');
  const links = new LinkFilter('decode');
  const withFields = options.fields ?? false;
  const printer = options.json ? jsonPrinter(withFields, links) : textPrinter(withFields);
  let text = '';
  let count = 0;
  const flush = (): void => {
    output.write(text);
    text = '';
  };
  const finish = (error: InputError | null): void => {
    output.write(text + printer.end(count, error));
    if (links.note) console.error(`etherling: ${links.note}`);
  };
  try {
    for (const frame of readCapture(file, { fcs: options.fcs, links, beforeRead: flush })) {
      text += printer.frame(frame, count === 0);
      count++;
      if (text.length > BATCH) flush();
      if (output.abandoned) return;
    }
  } catch (error) {
    if (error instanceof BrokenCapture || (error instanceof InputError && count > 0)) finish(error);
    throw error;
  }
  finish(null);
}

import { stripVTControlCharacters } from 'node:util';

const LONGEST_LINE = 65_536;

/** Erases whatever was left half typed on Espruino's console, and turns the echo off for one line. */
export const FRESH_LINE = '\x1b[2H\x10';

/** Makes lines of what Espruino's console prints, without its prompt and its cursor movements. */
export class ConsoleLines {
  private partial = '';

  /** Gives the lines that this completes. */
  add(data: string): string[] {
    const lines = (this.partial + data).split('\n');
    this.partial = lines.pop()!.slice(-LONGEST_LINE);
    // The console takes its prompt back with a carriage return.
    return lines
      .map((raw) => stripVTControlCharacters(raw.replace(/\r+$/, '').split('\r').at(-1)!).replace(/\p{Cc}/gu, ''))
      .filter((line) => !/^>? *$/.test(line));
  }
}

/** Whether a line begins one of Espruino's reports of an error. */
export function isErrorLine(line: string): boolean {
  return /^>?(Uncaught|ERROR|WARNING|New interpreter error|Execution Interrupted|out of memory)/i.test(line);
}

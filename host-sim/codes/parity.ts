import { InputError } from '../util/errors.js';
import { plural, reject, type Code, type CodeOptions } from './code.js';
import { chunks, flip, onesIn } from './digits.js';

/** The bit that makes the number of ones even, or odd. It is 0 for bits whose parity is right already. */
export const parityBit = (bits: string, odd = false): number => (onesIn(bits) + Number(odd)) % 2;

const sense = (odd?: boolean): string => (odd ? 'odd' : 'even');

export const parity: Code = {
  alphabet: 'bits',

  encode(data, { odd }, steps) {
    const bit = parityBit(data, odd);
    steps.push(`${data} has ${plural(onesIn(data), 'one')}.`, `A ${bit} at the end makes the number ${sense(odd)}.`);
    return { sent: data + bit };
  },

  decode(received, { odd }, steps) {
    if (received.length < 2) throw new InputError('a word with a parity bit has at least 2 bits');
    steps.push(`${received} has ${plural(onesIn(received), 'one')}.`);
    if (parityBit(received, odd)) return reject(steps, `The number should be ${sense(odd)}.`);
    steps.push(`The number is ${sense(odd)}, as it should be.`);
    return { data: received.slice(0, -1) };
  },
};

/** `extra` is 1 where the rows hold their parity bits already. */
function rowsOf(digits: string, { columns }: CodeOptions, extra: number): string[] {
  if (columns !== undefined && !/^0*[1-9]\d*$/.test(columns)) {
    throw new InputError(`--columns takes a whole number from 1, not ${JSON.stringify(columns)}`);
  }
  const rows = columns ? chunks(digits.replaceAll(' ', ''), Number(columns) + extra) : digits.split(' ');
  if (!columns && rows.length === 1) throw new InputError('give each row as an argument, or the width with --columns');
  const width = columns ? Number(columns) + extra : rows[0].length;
  const uneven = rows.findIndex((row) => row.length !== width);
  if (uneven >= 0) throw new InputError(`row ${uneven + 1} has ${plural(rows[uneven].length, 'bit')}, not ${width}`);
  return rows;
}

const columnsOf = (rows: readonly string[]): string[] =>
  Array.from(rows[0], (_, i) => rows.map((row) => row[i]).join(''));

function grid(rows: readonly string[]): string[] {
  const lines = rows.map((row) => `${[...row.slice(0, -1)].join(' ')} | ${row.slice(-1)}`);
  return lines.toSpliced(-1, 0, `${'-'.repeat(2 * rows[0].length - 2)}+--`);
}

export const twoDimensionalParity: Code = {
  alphabet: 'bits',
  grouped: true,

  encode(data, options, steps) {
    const rows = rowsOf(data, options, 0).map((row) => row + parityBit(row, options.odd));
    rows.push(columnsOf(rows).reduce((row, column) => row + parityBit(column, options.odd), ''));
    steps.push(`Each row gets an ${sense(options.odd)} parity bit, and then each column:`, ...grid(rows));
    return { sent: rows.join(' ') };
  },

  decode(received, options, steps) {
    const odd = options.odd ?? false;
    const rows = rowsOf(received, options, 1);
    const width = rows[0].length;
    if (rows.length < 2 || width < 2) throw new InputError('a block with its parity bits is at least 2 by 2');
    // The last row is made of the columns' bits. With odd parity, the block's shape decides what its own parity is.
    const isOdd = (row: number): boolean => odd && (row < rows.length - 1 || (width + row) % 2 === 1);
    const badRows = rows.flatMap((row, i) => (parityBit(row, isOdd(i)) ? [i + 1] : []));
    const badColumns = columnsOf(rows).flatMap((column, i) => (parityBit(column, odd) ? [i + 1] : []));
    steps.push(...grid(rows));
    steps.push(
      `Rows that fail: ${badRows.join(', ') || 'none'}. Columns that fail: ${badColumns.join(', ') || 'none'}.`,
    );
    const corrected = badRows.length === 1 && badColumns.length === 1;
    if (corrected) {
      rows[badRows[0] - 1] = flip(rows[badRows[0] - 1], badColumns, 'bits');
      steps.push(`The wrong bit is where they cross: bit ${(badRows[0] - 1) * width + badColumns[0]}.`);
    } else if (badRows.length + badColumns.length > 0) return reject(steps, 'That points at no single bit.');
    const data = rows.slice(0, -1).map((row) => row.slice(0, -1));
    return { data: data.join(' '), corrected };
  },
};

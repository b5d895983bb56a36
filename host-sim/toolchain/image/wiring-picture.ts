import { markup } from '../../util/markup.js';
import type { WiringRow } from './links/kind.js';
import { portTitle, type Wiring } from './wiring.js';

const WIDTH = 760;
const MARGIN = 16;
const BOX = 240;
const PITCH = 28;
const LINE = 18;
const LETTERS_IN_LINE = 96;
const SIGNAL_COLOURS = ['#1c64c8', '#1a7f37', '#8250df', '#b35900', '#0b7f8a'];

const escaped = (text: string): string => markup`${text}`.source;

function label(x: number, y: number, text: string, attributes = ''): string {
  return `<text x="${x}" y="${y}"${attributes && ` ${attributes}`}>${escaped(text)}</text>`;
}

function box(x: number, y: number, height: number, title: string, fill: string): string[] {
  return [
    `<rect x="${x}" y="${y}" width="${BOX}" height="${height}" rx="8" fill="${fill}" stroke="#57606a"/>`,
    label(x + BOX / 2, y + 20, title, 'text-anchor="middle" font-weight="bold"'),
  ];
}

function wire({ from, to, note }: WiringRow, y: number, index: number): string[] {
  const isPin = /^([A-D]\d+|GND|3\.3)$/.test(from);
  const isPower = from === '3.3' || from === 'own supply';
  const colour = from === 'GND' ? '#24292f' : isPower ? '#cf222e' : SIGNAL_COLOURS[index % SIGNAL_COLOURS.length];
  // What is not one of the board's pins starts clear of the board.
  const start = MARGIN + BOX + (isPin ? 0 : 100);
  const end = WIDTH - MARGIN - BOX;
  return [
    `<path d="M${start} ${y}H${end}" stroke="${colour}" stroke-width="2.5"/>`,
    ...[start, end].map((x) => `<circle cx="${x}" cy="${y}" r="4" fill="${colour}"/>`),
    label(start - 10, y + 5, from, 'text-anchor="end"'),
    label(end + 10, y + 5, to),
    ...(note ? [label((start + end) / 2, y - 6, note, 'text-anchor="middle" font-size="11" fill="#57606a"')] : []),
  ];
}

/** The board on the left, and on the right a box for each port, as SVG. */
export function wiringPicture(wiring: Wiring): string {
  const parts: string[] = [];
  let y = MARGIN;
  for (const port of wiring.ports) {
    const height = (port.wires.length + 1.5) * PITCH;
    parts.push(...box(WIDTH - MARGIN - BOX, y, height, portTitle(wiring, port), '#dafbe1'));
    parts.push(...port.wires.flatMap((row, index) => wire(row, y + (index + 1.75) * PITCH, index)));
    y += height + MARGIN;
  }
  parts.unshift(...box(MARGIN, MARGIN, y - 2 * MARGIN, wiring.board, '#ddf4ff'));
  for (const warning of wiring.warnings) {
    for (const line of warning.match(new RegExp(`\\S.{0,${LETTERS_IN_LINE}}(?=\\s|$)`, 'g')) ?? []) {
      parts.push(label(MARGIN, (y += LINE) - 6, line, 'font-size="13" fill="#a40e26"'));
    }
  }
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${y + MARGIN}" font-family="sans-serif" font-size="14">`,
    `<title>${escaped(`${wiring.board} to ${wiring.ports.map(({ title }) => title).join(' and ')}`)}</title>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...parts,
    '</svg>\n',
  ].join('\n');
}

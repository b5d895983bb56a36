import type { BoardProfile } from '../../../boards/profiles.js';
import { fallbackConsole } from './hardware.js';
import type { Connection, WiringRow } from './links/kind.js';

export interface Wiring {
  readonly board: string;
  readonly ports: readonly { number: number; link: string; title: string; wires: readonly WiringRow[] }[];
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
}

export function wiringOf(board: BoardProfile, connections: readonly Connection[]): Wiring {
  const current = connections.reduce((sum, { kind }) => sum + kind.current, 0);
  const powered = current <= board.spareCurrent;
  const warnings: string[] = [];
  const draw = `This draws up to ${current} mA at 3.3 V, and the ${board.title} has ${board.supply}`;
  if (!powered) warnings.push(`${draw}. Use a separate 3.3 V supply, and join the grounds.`);
  else if (current > board.spareCurrent / 2) warnings.push(`${draw}. That is just enough: feed nothing else from it.`);
  const pins = connections.flatMap((connection) => Object.values(connection.pins));
  const delicate = [...new Set(pins)].filter((pin) => !board.fiveVoltTolerant.includes(pin));
  if (delicate.length) warnings.push(`5 V would damage ${delicate.join(', ')}.`);

  const notes = [...new Set(connections.flatMap(({ kind }) => kind.notes))];
  const refuge = fallbackConsole(connections);
  if (refuge) notes.push(`The image holds Espruino's console on ${refuge}, off ${board.console.pins.join(' and ')}.`);
  const ports = connections.map((connection) => {
    const { number, kind } = connection;
    return { number, link: kind.name, title: kind.title, wires: kind.wiring(connection, powered) };
  });
  return { board: board.title, ports, warnings, notes };
}

export function portTitle({ ports }: Wiring, port: Wiring['ports'][number]): string {
  return ports.length > 1 ? `${port.title} (port ${port.number})` : port.title;
}

export function wiringText(wiring: Wiring): string {
  const tables = wiring.ports.map((port) => {
    const rows = [{ from: wiring.board, to: portTitle(wiring, port) }, ...port.wires];
    const left = Math.max(...rows.map(({ from }) => from.length));
    const right = Math.max(...port.wires.map(({ to }) => to.length));
    return rows
      .map(({ from, to, note = '' }: WiringRow, index) => {
        return `${from.padEnd(left)}  ${index ? '──' : '  '}  ${to.padEnd(right)}  ${note}`.trimEnd();
      })
      .join('\n');
  });
  const remarks = [...wiring.warnings.map((warning) => `Warning: ${warning}`), ...wiring.notes];
  return [...tables, remarks.join('\n')].filter(Boolean).join('\n\n');
}

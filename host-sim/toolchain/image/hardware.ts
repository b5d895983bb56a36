import type { Connection } from './links/kind.js';
import { displacesConsole, takesConsolePins } from './pins.js';

/** The device that the console must be held on, if these links need it out of their way. */
export function fallbackConsole(connections: readonly Connection[]): string | null {
  return connections.find(displacesConsole)?.board.console.fallback ?? null;
}

/** What takes the console out of these links' way. */
function clearingConsole(connections: readonly Connection[]): string[] {
  const fallback = fallbackConsole(connections);
  if (!fallback) return [];
  const { family, console } = connections[0].board;
  // On a link's UART, the console would run what it hears as JavaScript.
  const move = `global.${fallback} && ${fallback}.setConsole(true)`;
  // An nRF52 that found RX high at power-up has opened the UART, which keeps its pins when the console leaves.
  return family === 'nrf52' && connections.some(takesConsolePins) ? [move, `${console.uart}.unsetup()`] : [move];
}

/** What must be run before a link's hardware is used. Links may have steps in common. */
export function setUpSteps(connection: Connection, all: readonly Connection[]): string[] {
  const { bus } = connection.kind;
  return [...(displacesConsole(connection) ? clearingConsole(all) : []), ...(bus ? [bus(connection)] : [])];
}

/** Each port's hardware, set up, with a `Watchdog` in scope as `watchdog`. `rateOf` gives a link's bits a second. */
export function hardwareSource(
  connections: readonly Connection[],
  rateOf: (connection: Connection) => number,
): { imports: string[]; values: string[] } {
  const imports = [`import { hasPin } from 'boards/stand-in.js';`, `import { Watchdog } from 'boards/watchdog.js';`];
  // Each is run once: an ESP32 takes its SPI bus down and warns if it is set up again.
  const prepared = new Set<string>();
  const values = connections.map((connection) => {
    const { kind, pins } = connection;
    const [real, standIn] = [
      kind.hardware(connection, rateOf(connection), connections),
      kind.standIn(connection, rateOf(connection)),
    ];
    imports.push(...real.imports, ...standIn.imports);
    const steps = setUpSteps(connection, connections).filter((step) => !prepared.has(step));
    for (const step of steps) prepared.add(step);
    return `hasPin('${pins[kind.signals[0]]}') ? (${[...steps, real.value].join(', ')}) : ${standIn.value}`;
  });
  return { imports, values };
}

/** An entry for the bundler. */
export function entrySource(imports: readonly string[], body: string): string {
  return [...new Set(imports), body].join('\n');
}

import type { Connection, Snippet } from './links/kind.js';
import { displacesConsole } from './pins.js';

/** The device that the console must be held on, if these links need it out of their way. */
export function consoleRefuge(connections: readonly Connection[]): string | null {
  return connections.find(displacesConsole)?.board.console.refuge ?? null;
}

/** An array with each port's hardware, set up. `rateOf` gives a link's bits a second. */
export function hardwareSource(
  connections: readonly Connection[],
  rateOf: (connection: Connection) => number,
): Snippet {
  const imports = [`import { hasPin } from 'boards/stand-in.js';`];
  const refuge = consoleRefuge(connections);
  const values = connections.map((connection) => {
    const { kind, pins } = connection;
    const [real, standIn] = [
      kind.hardware(connection, rateOf(connection)),
      kind.standIn(connection, rateOf(connection)),
    ];
    imports.push(...real.imports, ...standIn.imports);
    // On a link's UART, the console would run what it hears as JavaScript.
    const first = displacesConsole(connection) && refuge ? `global.${refuge} && ${refuge}.setConsole(true), ` : '';
    return `hasPin('${pins[kind.signals[0]]}') ? (${first}${real.value}) : ${standIn.value}`;
  });
  return { imports, value: `[${values.join(', ')}]` };
}

/** An entry for the bundler. */
export function entrySource(imports: readonly string[], body: string): string {
  return [...new Set(imports), body].join('\n');
}

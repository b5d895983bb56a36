// The `espruino` package, in a process of its own: it fills the global scope, logs without end, and turns off
// certificate checks for the whole process. session.ts starts this file and speaks to it.
import { createRequire } from 'node:module';
import { openPort, type ToolsDevice } from './ports.js';

export type ToTools = { write: string } | { store: string; contents: string };

export type FromTools =
  | { opened: true }
  | { data: string }
  /** The statements that write a file to Storage. */
  | { statements: string[] }
  | { ended: string };

interface Tools {
  Config: Record<string, unknown>;
  Core: {
    Serial: {
      devices: ToolsDevice[];
      open(port: string, opened: (status: unknown) => void, closed: () => void): void;
      startListening(listener: (data: ArrayBuffer) => void): void;
      write(text: string, showStatus: boolean): void;
    };
    Utils: { getUploadFileCode(name: string, contents: string): string };
  };
}

const [port, baud] = process.argv.slice(2);
const tell = (message: FromTools): unknown => process.send!(message);

process.on('disconnect', () => process.exit());
process.on('uncaughtException', (error) => tell({ ended: `the connection to ${port} failed: ${error.message}` }));

(createRequire(import.meta.url)('espruino') as { init(ready: () => void): void }).init(() => {
  const { Config, Core } = (globalThis as unknown as { Espruino: Tools }).Espruino;
  const { Serial, Utils } = Core;
  // Asking for the board's details would fetch more from the internet. Writes are confirmed, so they need no pauses.
  Object.assign(Config, { ENV_ON_CONNECT: false, STORAGE_UPLOAD_METHOD: 1, SERIAL_IGNORE: '' });
  const own = openPort(port, Number(baud), tell);
  const devices = own ? [own] : Serial.devices.filter(({ name }) => /Bluetooth/.test(name));
  Serial.devices.splice(0, Infinity, ...devices);

  Serial.startListening((data) => tell({ data: Buffer.from(data).toString('latin1') }));
  const lost = `the connection to ${port} was lost`;
  Serial.open(
    port,
    (status) => tell(status ? { opened: true } : { ended: own ? lost : `no Bluetooth device ${port} is in reach` }),
    () => tell({ ended: lost }),
  );
  process.on('message', (message: ToTools) => {
    if ('write' in message) Serial.write(message.write, false);
    else tell({ statements: Utils.getUploadFileCode(message.store, message.contents).split('\n') });
  });
});

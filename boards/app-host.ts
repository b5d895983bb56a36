import type { AppHost } from '../firmware/app/api.js';

/** An app's surroundings on a board. An error is printed as Espruino prints its own, and the stack carries on. */
export const APP_HOST: AppHost = {
  simulated: false,
  log: (text) => print(text),
  failed: (error) => print('Uncaught ' + error),
  toBytes: (text) => E.toUint8Array(text),
  toText: (bytes) => E.toString(bytes),
};

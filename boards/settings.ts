import { SETTINGS_FILE, SPARE_SETTINGS_FILE, Settings, Stored } from './settings-format.js';

declare function require(name: 'Storage'): { readJSON(name: string, quietly: true): unknown[] | undefined };

/** A file that was cut short is no JSON. One of another version is passed over. @allocates at start-up */
export function storedSettings(): unknown[] {
  const stored =
    require('Storage').readJSON(SETTINGS_FILE, true) || require('Storage').readJSON(SPARE_SETTINGS_FILE, true);
  return stored && stored[Stored.Version] === Settings.Version ? stored : [];
}

/** Espruino takes a string for its bytes. @allocates at start-up */
export const labelOf = (hostname: string): string => String.fromCharCode(hostname.length) + hostname;

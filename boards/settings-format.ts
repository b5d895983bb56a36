// What `console set` stores on a board: a JSON array. docs/board-commands.md has the format.

/** Its places. A setting that is not stored is null. */
export const enum Stored {
  Version,
  /** Six bytes in an array. */
  Mac,
  /** These three are signed 32-bit numbers. */
  Ip,
  Mask,
  Gateway,
  /** Text. */
  Hostname,
}

export const enum Settings {
  Version = 1,
}

/** What an image can do with stored settings. One that reads none has no such number. */
export const enum Takes {
  Addresses = 1,
  Dhcp = 2,
  Mdns = 4,
}

export const SETTINGS_FILE = 'etherling.cfg';
/** Has new settings while they replace the old, so that a power cut leaves one whole file. */
export const SPARE_SETTINGS_FILE = 'etherling.new';

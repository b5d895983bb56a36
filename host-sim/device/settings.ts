// The settings that a board keeps beside its image: `console set` and `unset`, and what `flash` says of them.
import { SETTINGS_FILE, SPARE_SETTINGS_FILE, Settings, Stored, Takes } from '../../boards/settings-format.js';
import { maskOf } from '../../firmware/wire/ipv4.js';
import { troubleWith } from '../scenario/addresses.js';
import { FILE_HEADER } from '../toolchain/image/fit.js';
import { MONITOR } from '../toolchain/image/image-source.js';
import { formatIp, formatMac, parseCidr, parseStationMac, parseUnicastIp } from '../util/addresses.js';
import { Failure, InputError } from '../util/errors.js';
import { parseHostname } from '../util/names.js';
import { suggestion } from '../util/suggest.js';
import type { Session } from './session.js';
import { STORAGE, crcOf, erase, inspect } from './storage.js';

const KEYS = ['ip', 'gateway', 'mac', 'hostname'] as const;
export type SettingKey = (typeof KEYS)[number];

/** Each as a user writes it. */
export type BoardSettings = Partial<Record<SettingKey, string>>;

export function settingKey(written: string): SettingKey {
  const key = KEYS.find((each) => each === written.toLowerCase());
  if (!key) throw new InputError(`unknown setting "${written}"${suggestion(written, KEYS)}`);
  return key;
}

/** The value in its usual spelling. */
export function settingValue(key: SettingKey, text: string): string {
  if (key === 'mac') return formatMac(parseStationMac(text));
  if (key === 'gateway') return formatIp(parseUnicastIp(text));
  if (key === 'hostname') return parseHostname(text);
  if (text.toLowerCase() === 'dhcp') return 'dhcp';
  const { ip, prefix } = parseCidr(text);
  const trouble = prefix === 0 ? 'needs a prefix length of at least 1' : troubleWith(ip, prefix);
  if (trouble) throw new InputError(`${formatIp(ip)} ${trouble}`);
  return `${formatIp(ip)}/${prefix}`;
}

export function encodeSettings({ ip, gateway, mac, hostname }: BoardSettings): string {
  const cidr = ip === undefined ? undefined : parseCidr(ip);
  const stored: unknown[] = [Settings.Version];
  stored[Stored.Mac] = mac && parseStationMac(mac);
  stored[Stored.Ip] = cidr?.ip;
  stored[Stored.Mask] = cidr && maskOf(cidr.prefix);
  stored[Stored.Gateway] = gateway && parseUnicastIp(gateway);
  stored[Stored.Hostname] = hostname;
  return JSON.stringify(stored);
}

export function decodeSettings(stored: readonly unknown[]): BoardSettings {
  const [ip, mask, gateway] = [Stored.Ip, Stored.Mask, Stored.Gateway].map((place) => Number(stored[place] ?? 0));
  const [mac, hostname] = [stored[Stored.Mac], stored[Stored.Hostname]];
  return {
    ...(ip !== 0 && { ip: `${formatIp(ip)}/${Math.clz32(~mask)}` }),
    ...(gateway !== 0 && { gateway: formatIp(gateway) }),
    ...(Array.isArray(mac) && { mac: formatMac(mac as number[]) }),
    ...(typeof hostname === 'string' && { hostname }),
  };
}

const readFile = async (session: Session, name: string): Promise<unknown[] | undefined> =>
  (await session.evaluate<unknown[] | null | undefined>(`${STORAGE}.readJSON("${name}",true)`)) ?? undefined;

/** What an image would read. Undefined if they are in a format that this version does not know. */
export async function readSettings(session: Session): Promise<BoardSettings | undefined> {
  const stored = (await readFile(session, SETTINGS_FILE)) ?? (await readFile(session, SPARE_SETTINGS_FILE));
  if (!stored) return {};
  return stored[Stored.Version] === Settings.Version ? decodeSettings(stored) : undefined;
}

async function writeFile(session: Session, name: string, text: string): Promise<void> {
  await session.evaluate(`${STORAGE}.write("${name}",${JSON.stringify(text)})`);
  if ((await inspect(session, name))?.crc !== crcOf(text))
    throw new Failure(`${name} did not read back as written: try again`);
}

/** At each step one file is whole, with the old settings or the new. The spare counts only while the other is not whole. */
export async function writeSettings(session: Session, settings: BoardSettings): Promise<void> {
  const text = encodeSettings(settings);
  const [total, used] = await session.evaluate<number[]>(`(s=>[s.totalBytes,s.fileBytes])(${STORAGE}.getStats())`);
  const isEmpty = Object.keys(settings).length === 0;
  const hasWholeFile = (await readFile(session, SETTINGS_FILE)) !== undefined;
  const needed = (hasWholeFile ? 2 : 1) * (text.length + FILE_HEADER + 4);
  if (!isEmpty && total - used < needed)
    throw new Failure(
      `the board's storage has ${total - used} bytes free, and these settings need ${needed}: nothing was changed`,
    );
  if (isEmpty)
    return erase(session, hasWholeFile ? [SPARE_SETTINGS_FILE, SETTINGS_FILE] : [SETTINGS_FILE, SPARE_SETTINGS_FILE]);
  if (hasWholeFile) await writeFile(session, SPARE_SETTINGS_FILE, text);
  await writeFile(session, SETTINGS_FILE, text);
  await erase(session, [SPARE_SETTINGS_FILE]);
}

/** What the running image does with settings, as `Takes` has it. */
export const settingsTakenBy = async (session: Session): Promise<number> =>
  session.evaluate<number>(`0|(global.${MONITOR}&&${MONITOR}.stores)`);

/** Says which settings are stored, and what the running image makes of them. */
export function describeSettings(settings: BoardSettings | undefined, takes: number): string[] {
  if (!settings) return ['The stored settings are of a later version of etherling, and this image passes them over.'];
  const list = KEYS.flatMap((key) => (settings[key] === undefined ? [] : `${key} ${settings[key]}`)).join(', ');
  if (!list) return [];
  if (!takes)
    return [
      `Stored settings, which this image does not read: ${list}. They apply once a host's image is flashed that does.`,
    ];
  const use = takes & Takes.Dhcp ? 'only sends its hostname to DHCP' : 'has no use for a hostname';
  return [
    `Stored settings apply in place of the image's: ${list}. \`etherling console unset KEY\` takes one back.`,
    ...(settings.hostname && !(takes & Takes.Mdns)
      ? [`This image ${use}. One built with any --hostname answers for ${settings.hostname}.local.`]
      : []),
  ];
}

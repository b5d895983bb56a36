import { isName, nameBytes } from '../../firmware/app/names.js';
import { Dns } from '../../firmware/wire/dns.js';
import { InputError } from './errors.js';

export const isLocalName = (name: string): boolean => /\.local\.?$/i.test(name);

/** A host's own name: one label. People often write its `.local` too. */
export function parseHostname(text: string): string {
  const label = text.trim().replace(/\.local\.?$/i, '');
  if (label.length > Dns.LongestLabel)
    throw new InputError(`a hostname has at most ${Dns.LongestLabel} characters, and this has ${label.length}`);
  if (!/^\w([\w-]*\w)?$/.test(label))
    throw new InputError(`"${text}" is not a hostname: write letters from a to z and digits, with any hyphens between`);
  return label;
}

/** A hostname as the firmware holds it: its length, and then its bytes. */
export const labelBytes = (hostname: string): number[] => [hostname.length, ...new TextEncoder().encode(hostname)];

/** A name to look up, or undefined if the text is not meant as one. */
export function readName(text: string): string | undefined {
  const name = text.trim();
  if (!isName(name)) return undefined;
  try {
    nameBytes(name);
  } catch (error) {
    throw new InputError((error as Error).message);
  }
  return name;
}

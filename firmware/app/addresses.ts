/** @allocates the text */
export function macText(macHi: number, macLo: number): string {
  const bytes = [macHi, macHi >> 8, macHi >> 16, macHi >> 24, macLo, macLo >> 8];
  return bytes.map((byte) => (256 + (byte & 255)).toString(16).substr(1)).join(':');
}

/** @allocates the text */
export function ipText(ip: number): string {
  return [ip >>> 24, (ip >> 16) & 255, (ip >> 8) & 255, ip & 255].join('.');
}

/** @allocates the bytes */
function bytesOf(text: string, separator: string, radix: number, count: number): number[] {
  const bytes = String(text)
    .split(separator)
    .map((part) => parseInt(part, radix));
  if (bytes.length !== count || !bytes.every((byte) => byte >= 0 && byte < 256)) {
    throw new Error(JSON.stringify(text) + ' is not ' + (count > 4 ? 'a MAC' : 'an IP') + ' address');
  }
  return bytes;
}

/** @allocates the bytes */
export function macFrom(text: string): number[] {
  return bytesOf(text === 'broadcast' ? 'ff:ff:ff:ff:ff:ff' : text, ':', 16, 6);
}

/** @allocates the bytes, for a moment */
export function ipFrom(text: string): number {
  return text === 'broadcast' ? -1 : bytesOf(text, '.', 10, 4).reduce((ip, byte) => (ip << 8) | byte, 0);
}

/** @allocates an error */
export function udpPort(port: number): number {
  if (!port || port !== (port & 0xffff)) throw new Error(JSON.stringify(port) + ' is not a port from 1 to 65535');
  return port;
}

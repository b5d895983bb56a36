// Spells values from the wire. Whatever the bytes are, the text is printable ASCII and safe on a terminal.

export const hex8 = (value: number): string => `0x${value.toString(16).padStart(2, '0')}`;
export const hex16 = (value: number): string => `0x${value.toString(16).padStart(4, '0')}`;

export const hexBytes = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(':');

/** Other bytes become `\DDD` in decimal, as in a zone file (RFC 1035 5.1). */
export function escaped(bytes: Uint8Array): string {
  let text = '';
  for (const byte of bytes) {
    if (byte < 0x20 || byte > 0x7e) text += `\\${String(byte).padStart(3, '0')}`;
    else text += byte === 0x5c ? '\\\\' : String.fromCharCode(byte);
  }
  return text;
}

/** Text that may be filled up with zeros. */
export const paddedText = (bytes: Uint8Array): string =>
  escaped(bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0) + 1));

/** As RFC 5952 has it: the first of the longest runs of zero groups becomes `::`. */
export function ipv6Text(bytes: Uint8Array): string {
  const groups = Array.from({ length: 8 }, (_, i) => ((bytes[2 * i] << 8) | bytes[2 * i + 1]).toString(16));
  let longest = { start: 0, end: 0 };
  for (let start = 0, end = 1; end <= groups.length; end++) {
    if (groups[end - 1] !== '0') start = end;
    else if (end - start > longest.end - longest.start) longest = { start, end };
  }
  if (longest.end - longest.start < 2) return groups.join(':');
  return `${groups.slice(0, longest.start).join(':')}::${groups.slice(longest.end).join(':')}`;
}

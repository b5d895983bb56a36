import { MaxValue } from 'typed-binary';
import { Dissection } from './describe.js';
import { LinkType } from './formats.js';
import { FIELDS, LAYER_TITLES, type LayoutName } from './layouts.js';

/** One field and the bytes that hold it. */
export interface Field {
  readonly layer: string;
  readonly name: string;
  readonly value: string;
  readonly offset: number;
  readonly size: number;
}

const HEX_FIELDS = /^(checksum|cookie|transaction|protocolType|[ds]sap|control|flags|port|class)$|And/;
const DECIMAL_TYPES: readonly LayoutName[] = ['icmp', 'dnsQuestion', 'dnsRecord'];

const isHex = (layer: LayoutName, name: string): boolean =>
  HEX_FIELDS.test(name) ||
  (name === 'type' && !DECIMAL_TYPES.includes(layer)) ||
  (name === 'protocol' && layer.startsWith('cooked'));

/** Every header field of a frame, in the order of its bytes. */
export function describeFields(bytes: Uint8Array, linkType: number = LinkType.Ethernet): Field[] {
  const { headers, looseFields } = new Dissection(bytes, linkType).reader;
  const fields: Field[] = [];
  for (const { name: layer, offset: start, values } of headers) {
    let offset = start;
    for (const [name, schema] of FIELDS[layer]) {
      const { size } = schema.measure(MaxValue);
      const raw = values[name];
      const hex = typeof raw === 'number' && isHex(layer, name) && `0x${raw.toString(16).padStart(2 * size, '0')}`;
      if (!Array.isArray(raw))
        fields.push({ layer: LAYER_TITLES[layer], name, value: hex || String(raw), offset, size });
      offset += size;
    }
  }
  for (const { layer, name, spell, offset, size } of looseFields) {
    fields.push({ layer: LAYER_TITLES[layer], name, value: spell(), offset, size });
  }
  return fields.sort((a, b) => a.offset - b.offset);
}

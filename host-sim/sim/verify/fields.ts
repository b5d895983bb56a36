import { Frame } from '../../../firmware/wire/frame.js';

export interface Field {
  path: string[];
  value: unknown;
}

/** Every number, flag and table in the firmware, each by its shortest path. Frames are checked when they are sent. */
export function fieldsOf(firmware: object, isForeign: (value: object) => boolean): Field[] {
  const fields: Field[] = [];
  const objects = new Map<object, string[]>([[firmware, []]]);
  for (const [object, place] of objects) {
    for (const [key, value] of Object.entries(object) as [string, unknown][]) {
      const path = [...place, key];
      if (typeof value === 'function' || value instanceof Frame || value instanceof DataView) continue;
      if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) fields.push({ path, value });
      else if (!objects.has(value) && !isForeign(value)) objects.set(value, path);
    }
  }
  return fields;
}

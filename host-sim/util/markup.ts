/** HTML or SVG that the program wrote. Anything else that goes into a page is text. */
export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | null | undefined | readonly Content[];

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (typeof content === 'string') return content.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
  if (typeof content === 'number') return String(content);
  return content ? content.map(sourceOf).join('') : '';
}

/** A template in which every string that is put in stays text, also inside a quoted attribute. */
export function markup(pieces: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(pieces.reduce((source, piece, index) => source + sourceOf(contents[index - 1]) + piece));
}

export function markupTable(header: readonly Content[], rows: readonly (readonly Content[])[]): Markup {
  return markup`<table><thead><tr>${header.map((cell) => markup`<th scope="col">${cell}</th>`)}</tr></thead>
    <tbody>${rows.map((row) => markup`<tr>${row.map((cell) => markup`<td>${cell}</td>`)}</tr>`)}</tbody></table>`;
}

export type Point = readonly [x: number, y: number];

/** For the `points` of an SVG polygon or polyline. */
export function pointList(points: readonly Point[]): string {
  return points.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join(' ');
}

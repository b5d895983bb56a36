export type Cell = string | number;

/** Keeps a user's text from moving the cursor or changing the terminal's state. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** Columns that a text takes: marks take none, and East Asian scripts and emoji two. */
function widthOf(text: string): number {
  const wide = text.match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu);
  return [...text.replace(/\p{M}/gu, '')].length + (wide?.length ?? 0);
}

/** Aligned lines, numbers to the right. Rows past `limit` are only counted. */
export function table(header: readonly string[], rows: readonly (readonly Cell[])[], limit = Infinity): string[] {
  const shown = rows.slice(0, limit);
  const texts = [header, ...shown].map((row) => row.map((cell) => printable(String(cell))));
  const widths = header.map((_, column) => texts.reduce((most, row) => Math.max(most, widthOf(row[column])), 0));
  const isNumeric = header.map((_, column) => shown.some((row) => typeof row[column] === 'number'));
  const lines = texts.map((row) => {
    const cells = row.map((text, column) => {
      const padding = ' '.repeat(widths[column] - widthOf(text));
      return isNumeric[column] ? padding + text : text + padding;
    });
    return cells.join('  ').trimEnd();
  });
  return rows.length > limit ? [...lines, `… and ${rows.length - limit} more, which --json lists`] : lines;
}

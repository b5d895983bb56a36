/** Edits between two words, a swap of neighbours counting as one. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

const LONGEST_COMPARED = 40;

/** The end of a message about an unknown word: the nearest known one, or else the choices. */
export function suggestion(word: string, known: readonly string[]): string {
  const fold = (text: string): string => text.slice(0, LONGEST_COMPARED).toLowerCase();
  let nearest: string | undefined;
  let least = Infinity;
  for (const candidate of known.slice(0, 2000)) {
    const edits = distance(fold(word), fold(candidate));
    if (edits < least) [nearest, least] = [candidate, edits];
  }
  if (nearest === undefined) return '';
  if (least <= Math.min(3, word.length / 2)) return `. Did you mean "${nearest}"?`;
  const choices = known.length > 20 ? `${known.slice(0, 20).join(', ')} …` : known.join(', ');
  return `. The nearest is "${nearest}", of: ${choices}`;
}

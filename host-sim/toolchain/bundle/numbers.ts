/** Whether Espruino reads a numeric literal as the number that it stands for. */
export function readsExactly(literal: string): boolean {
  if (/^(0|[1-9]\d*|0x[\da-f]+|0b[01]+|0o[0-7]+)$/i.test(literal)) return Number(literal) < 2 ** 63;
  const match = /^(\d{1,15})e\+?(\d+)$/i.exec(literal);
  if (!match) return false;
  // It multiplies by ten, and rounds, once for each step of the exponent.
  let value = Number(match[1]);
  for (let step = Number(match[2]); step > 0 && value < Infinity; step--) value *= 10;
  return value === Number(literal);
}

/** Text from which Espruino gets exactly the value of a literal. */
export function exactNumber(literal: string): string {
  const value = Number(literal);
  // With an exponent it would be a float, which a board has to emulate.
  if (value === (value | 0)) return String(value);
  if (readsExactly(literal)) return literal;
  if (value === Infinity) return '(1/0)';
  // A division of two exact numbers rounds as a parser should.
  for (let scale = 1; scale <= 1e15; scale *= 10) {
    const whole = Math.round(value * scale);
    if (Number.isSafeInteger(whole) && whole / scale === value) return scale === 1 ? `${whole}` : `(${whole}/${scale})`;
  }
  let mantissa = value;
  let steps = '';
  for (; mantissa >= 2 ** 62; mantissa /= 256) steps += '*256';
  for (; !Number.isInteger(mantissa); mantissa *= 256) steps += '/256';
  return `(${BigInt(mantissa)}${steps})`;
}

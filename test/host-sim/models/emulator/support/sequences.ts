// Makes random instructions from the encodings, and jobs of them.
import { RAM_START } from '../../../../../host-sim/models/emulator/core/block.js';

const SP = 13;
const LR = 14;
const RAM_SIZE = 0x4000;
/** Each run has this much flash to itself, with room around them all for what literal loads reach. */
const SLOT = 128;
const MARGIN = 0x2000;
/** A branch out of the slot. */
const LEAVE = 0xe080;

export const halfwordsOf = (instruction) =>
  instruction > 0xffff ? [instruction >>> 16, instruction & 0xffff] : [instruction];

/** Far enough from both ends of RAM for any offset. */
export const pointer = (draw, aligned) => RAM_START + RAM_SIZE / 2 - aligned * draw.below(0x400 / aligned);

function drawField(draw, token) {
  if (token[0] === 'R') {
    // Few registers, often, so that one instruction names the same twice and the next reads its result.
    if (token.endsWith('+') && !draw.below(6)) return [SP, 4];
    return [draw.below(3) ? draw.oneOf([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, LR]) : draw.below(3), 4];
  }
  if (/^r[dmnt]$/.test(token)) return [draw.below(8), 3];
  const width = Number(/(?:^imm|:)(\d+)$/.exec(token)?.[1] ?? 1);
  return [width > 1 ? draw.bits(width) : draw.below(2), width];
}

/** One encoding with its fields filled in. */
export function drawStep(draw, encoding) {
  const [name, pattern, rules = {}] = encoding;
  const drawn = {};
  const digitsOf = (token) => {
    if (/^[01]+$/.test(token)) return token;
    const [value, width] = (drawn[token.replace(/[+:].*/, '')] ??= drawField(draw, token));
    return value.toString(2).padStart(width, '0');
  };
  const digits = pattern.split(' ; ').map((one) => one.split(' ').map(digitsOf).join(''));
  if (digits.some(({ length }) => length !== 16 && length !== 32)) throw new Error(`${name} has the wrong length`);
  const fields = Object.fromEntries(Object.entries(drawn).map(([key, [value]]) => [key, value]));
  const base = fields.Rn ?? fields.rn;
  const index = fields.Rm ?? fields.rm;
  if ((rules.only && !rules.only(fields)) || (rules.aligned && base === index)) return drawStep(draw, encoding);

  const needs = rules.needs?.(fields, draw) ?? [];
  if (rules.aligned && base !== SP) needs.push([base, pointer(draw, rules.aligned)]);
  if (rules.aligned && index !== undefined) needs.push([index, draw.below(128) - 64]);
  return { ...rules, name, needs, instructions: digits.map((one) => parseInt(one, 2)), names: registersIn(fields) };
}

/** A bit for each register that an instruction names, and so may change. */
function registersIn(fields) {
  let names = fields.list === undefined ? 0 : fields.list | (1 << LR);
  for (const [key, value] of Object.entries(fields)) if (/^(R|r[dmnt]$)/.test(key)) names |= 1 << value;
  return fields.H ? names | (names << 8) : names;
}

/** An IT instruction for so many behind it. Those of "always" have no "else". */
function drawIt(draw, length) {
  const condition = draw.below(15);
  const mask = ((condition === 14 ? 0 : 2 * draw.below(1 << (length - 1))) + 1) << (4 - length);
  return { name: 'IT', instructions: [0xbf00 | (condition << 4) | mask], needs: [] };
}

/** A few steps, some of them perhaps in an IT block. */
export function drawSequence(draw, encodings) {
  const steps = [];
  let named = 0;
  const add = (isInIt, mayBeLast) => {
    const step = drawStep(draw, draw.oneOf(encodings));
    const fitsIt = !step.notInIt && step.instructions.length === 1;
    const isSpoilt = step.needs.some(([register]) => (named >> register) & 1);
    if (isSpoilt || (isInIt && !fitsIt) || (step.last && !mayBeLast)) return add(isInIt, mayBeLast);
    named |= step.names;
    steps.push({ ...step, isInIt });
  };
  for (let left = 1 + draw.below(5); left > 0 && steps.length < 6 && !steps.at(-1)?.last; left--) {
    const length = draw.below(4) ? 0 : 1 + draw.below(4);
    if (length) steps.push(drawIt(draw, length));
    else add(false, true);
    for (let index = 1; index <= length; index++) add(true, index === length);
  }
  return steps;
}

/** A job with one run for each sequence of steps, from a random state. */
export function jobOf(draw, isM4, sequences) {
  const flash = draw.memory(2 * MARGIN + Math.ceil((sequences.length * SLOT) / 0x1000) * 0x1000);
  const runs = sequences.map((steps, index) => {
    // Both alignments, which matter to whatever reads the PC.
    const pc = MARGIN + index * SLOT + 2 * draw.below(2);
    const halfwords = [...steps.flatMap((step) => step.instructions).flatMap(halfwordsOf), LEAVE];
    halfwords.forEach((halfword, at) => flash.writeUInt16LE(halfword, pc + 2 * at));
    const r = Array.from({ length: 15 }, (_, register) => (register === SP ? pointer(draw, 4) : draw.word()));
    for (const [register, value] of steps.flatMap((step) => step.needs)) r[register] = value >>> 0;
    const s = Array.from({ length: isM4 ? 32 : 0 }, () => draw.float());
    const flags = (draw.anyWord() & (isM4 ? 0xf80f_0000 : 0xf800_0000)) >>> 0;
    const fpscr = isM4 ? (draw.anyWord() & 0xf000_0000) >>> 0 : 0;
    return { pc, r, s, flags, fpscr, from: pc, to: pc + 2 * halfwords.length, most: halfwords.length };
  });
  return { isM4, flash, ram: draw.memory(RAM_SIZE), runs };
}

/** For the message of a failure. */
export const spell = (steps) =>
  steps
    .map(({ name, instructions }) => `${name} (${instructions.map((one) => one.toString(16)).join(' ')})`)
    .join('; ');

// JavaScript's operators in C, each in the cheapest way that its operands' ranges allow.
import { isHuge, type Value, type Values } from './c-values.js';
import { isBitwise, isComparison, type Operator } from './operators.js';
import {
  INT32,
  dividesAsIntegers,
  exactly,
  isWhole,
  isWithin,
  mayRound,
  powerOfTwo,
  sharesAsIntegers,
} from './ranges.js';
import { joinAll, numbers, objectsIn, type Type } from './types.js';

const DOUBLE = numbers({ ...exactly(0.5), low: -Infinity, high: Infinity });
const INT64 = numbers({ low: -(2 ** 40), high: 2 ** 40, zeros: 0 });

function bitwise(values: Values, operator: Operator, operands: readonly Value[]): string {
  const [a, b] = operands.map((operand) => values.int32(operand));
  if (operator === '<<') return `(i32)((u32)${a} << (${b} & 31))`;
  if (operator === '>>>') return `((u32)${a} >> (${b} & 31))`;
  return operator === '>>' ? `(${a} >> (${b} & 31))` : `(${a} ${operator} ${b})`;
}

function equality(values: Values, operator: Operator, [a, b]: readonly Value[]): string {
  const common = joinAll([a.type, b.type]);
  const isMixed = objectsIn(common).length > 0 && (common.range || common.values.has(true));
  // An object is never equal to a number, so only the falsy values of both can be.
  if (isMixed) return `((${values.truthy(a)} | ${values.truthy(b)}) ${operator.slice(0, 2)} 0)`;
  return `(${values.convert(a, common)} ${operator.slice(0, 2)} ${values.convert(b, common)})`;
}

/** Gives the code and the type whose representation it has. */
function arithmetic(values: Values, operator: Operator, operands: readonly Value[], result: Type): Value {
  const [x, y, z] = operands.map(({ type }) => type.range!);
  const common = joinAll([result, ...operands.map(({ type }) => type)]);
  const as = (type: Type): string[] => operands.map((operand) => values.convert(operand, type));
  const [a, b, c] = as(common);
  const isExact = isWhole(common.range!);
  const plain = (code: string): Value => ({ code, type: common });
  const inDoubles = (write: (...given: string[]) => string): Value => ({ code: write(...as(DOUBLE)), type: DOUBLE });
  switch (operator) {
    case '+':
    case '-':
      return plain(
        isExact && isHuge(common) ? `huge_sum(${a}, ${operator === '-' ? '-' : ''}(${b}))` : `(${a} ${operator} ${b})`,
      );
    case '*':
      return plain(isExact && mayRound(x, y) ? `as_double(${a} * ${b})` : `(${a} * ${b})`);
    case '/':
      return plain(isExact ? `(${a} >> ${powerOfTwo(y)})` : `(${a} / ${b})`);
    case '%':
      if (!isWithin(common.range!, INT32)) return plain(`remainder64(${a}, ${b})`);
      return plain(`(${x.low >= 0 && y.low >= 0 ? '(u32)' : ''}${a} % ${y.low > 0 ? b : `divisor(${b})`})`);
    case 'min':
    case 'max':
      return plain(`(${a} ${operator === 'min' ? '<' : '>'} ${b} ? ${a} : ${b})`);
    case 'abs':
      return plain(`(${a} < 0 ? -${a} : ${a})`);
    case 'floor':
    case 'ceil':
      return isExact ? plain(a) : inDoubles((value) => `${operator}_double(${value})`);
    case 'floorOfShare':
      if (!sharesAsIntegers(x, y, z)) return inDoubles((p, q, r) => `floor_double(${p} / ${q} * ${r})`);
      return { code: `(${mayRound(x, z) ? 'as_double' : ''}((i64)${a} * ${c}) >> ${powerOfTwo(y)})`, type: INT64 };
    default: {
      const isFloor = operator === 'floorOfQuotient';
      if (!dividesAsIntegers(x, y)) return inDoubles((p, q) => `${isFloor ? 'floor' : 'ceil'}_double(${p} / ${q})`);
      if (isFloor && x.low >= 0 && isWithin(common.range!, INT32)) return plain(`((u32)${a} / ${b})`);
      const dividend = isFloor ? `(i64)${a}` : `((i64)${a} + ${b} - 1)`;
      const power = powerOfTwo(y);
      return {
        code: power === undefined ? `floor_quotient(${dividend}, ${b})` : `(${dividend} >> ${power})`,
        type: INT64,
      };
    }
  }
}

/** A test as a C condition. */
export function conditionCode(values: Values, operator: Operator, operands: readonly Value[]): string {
  if (operator === '===' || operator === '!==') return equality(values, operator, operands);
  if (!isComparison(operator)) return `${operator === '!' ? '!' : ''}${values.truthy(operands[0])}`;
  const [a, b] = operands.map((operand) => values.number(operand));
  const common = joinAll([a.type, b.type]);
  return `(${values.convert(a, common)} ${operator} ${values.convert(b, common)})`;
}

/** Any other operator, in the representation of `result`. */
export function operatorCode(values: Values, operator: Operator, operands: readonly Value[], result: Type): string {
  if (isBitwise(operator)) return `(${values.representation(result)})${bitwise(values, operator, operands)}`;
  const value = arithmetic(
    values,
    operator,
    operands.map((operand) => values.number(operand)),
    result,
  );
  return `(${values.representation(result)})${values.convert(value, result)}`;
}

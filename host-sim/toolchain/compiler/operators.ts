// JavaScript's operators and the functions of Math that the compiler knows, by what they do on Node.

type Evaluate = (a: number, b: number, c: number) => unknown;

export const OPERATORS = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '>>>': (a, b) => a >>> b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '===': (a, b) => a === b,
  '!==': (a, b) => a !== b,
  '!': (a) => !a,
  truthy: (a) => !!a,
  min: (a, b) => Math.min(a, b),
  max: (a, b) => Math.max(a, b),
  abs: (a) => Math.abs(a),
  floor: (a) => Math.floor(a),
  ceil: (a) => Math.ceil(a),
  // Taken as a whole, these need no floating point, which no board has in hardware.
  floorOfQuotient: (a, b) => Math.floor(a / b),
  ceilOfQuotient: (a, b) => Math.ceil(a / b),
  floorOfShare: (a, b, c) => Math.floor((a / b) * c),
} satisfies Record<string, Evaluate>;

export type Operator = keyof typeof OPERATORS;

export const isOperator = (name: string): name is Operator => Object.hasOwn(OPERATORS, name);

export const evaluate = (operator: Operator, [a, b, c]: readonly unknown[]): unknown =>
  (OPERATORS[operator] as Evaluate)(a as number, b as number, c as number);

/** Each comparison, and the one that holds when it does not. NaN never gets that far. */
export const OPPOSITES = { '<': '>=', '<=': '>', '>': '<=', '>=': '<', '===': '!==', '!==': '===' } as const;

export type Comparison = keyof typeof OPPOSITES;

export const isComparison = (name: string): name is Comparison => Object.hasOwn(OPPOSITES, name);

export const isBitwise = (operator: Operator): boolean => ['&', '|', '^', '<<', '>>', '>>>'].includes(operator);

// What a program may not do once start-up is over. Only code that can run is held to it.
import { VIEW_METHODS, isArray } from './arrays.js';
import { isComparison } from './operators.js';
import { stepsOf, type Program, type Step } from './program.js';
import { isWhole } from './ranges.js';
import { Refusal } from './sources.js';
import { asRange, constantOf, isTest, objectsIn, type Type } from './types.js';

const ALLOCATES = 'allocates, which only start-up may do';

const has = ({ values }: Type, test: (value: unknown) => boolean): boolean => [...values].some(test);
const isBoolean = (value: unknown): boolean => typeof value === 'boolean';

/** False, null and undefined share their bits, as do booleans and numbers. */
function isAmbiguous(a: Type, b: Type): boolean {
  const falsy = [false, null, undefined].filter((value) => a.values.has(value) || b.values.has(value));
  const bothFalsy = [a, b].every((type) => has(type, (value) => !value));
  return (falsy.length > 1 && bothFalsy) || (!!(a.range ?? b.range) && (has(a, isBoolean) || has(b, isBoolean)));
}

function troubleWithOperator({ instruction, operands, result, successors }: Step): string | undefined {
  if (instruction.op !== 'operate' && instruction.op !== 'branch') return undefined;
  const { operator } = instruction;
  const isDecided = successors ? successors.length < 2 : constantOf(result);
  if (operator === '===' || operator === '!==')
    return !isDecided && isAmbiguous(operands[0], operands[1]) ? 'it compares values of different kinds' : undefined;
  if ((!isTest(operator) || isComparison(operator)) && operands.some((type) => objectsIn(type).length > 0))
    return 'it does arithmetic on an object';
  return operator === '%' && !operands.map(asRange).every(isWhole) ? 'it takes the remainder of a fraction' : undefined;
}

function troubleWith(step: Step): string | undefined {
  const { instruction, operands, result, targets } = step;
  if (has(result, (value) => typeof value === 'string')) return 'it uses a string';
  switch (instruction.op) {
    case 'unsupported':
      return `${instruction.what} is not supported`;
    case 'global':
      return constantOf(result) ? undefined : `there is no \`${instruction.name}\` after start-up`;
    case 'function':
    case 'load':
    case 'store':
      return `a closure ${ALLOCATES}`;
    case 'new':
      return `\`new\` ${ALLOCATES}`;
    case 'array':
    case 'object':
      return `an ${instruction.op} ${ALLOCATES}`;
    case 'getAt':
    case 'setAt':
      return objectsIn(operands[0]).every(isArray) ? undefined : 'it indexes what is no array';
    case 'set':
      return objectsIn(operands[0]).some(isArray)
        ? `changing an array's \`${instruction.name}\` ${ALLOCATES}`
        : undefined;
    case 'call': {
      const foreign = objectsIn(operands[0]).find((callee) => !targets!.some((target) => target.callee === callee));
      if (foreign) return `there is no \`${instruction.method ?? (foreign as { name: string }).name}\` after start-up`;
      const order = targets!
        .map(({ callee }) => VIEW_METHODS.get(callee))
        .map((view) => view && operands[view.isWrite ? 4 : 3]);
      return order.some((type) => type && !constantOf(type)) ? 'the byte order is not fixed' : undefined;
    }
    default:
      return troubleWithOperator(step);
  }
}

export function refuseUncompilable({ instances }: Program): void {
  for (const step of instances.flatMap(stepsOf)) {
    const trouble = troubleWith(step);
    if (trouble) throw new Refusal(trouble, step.instruction.at);
  }
}

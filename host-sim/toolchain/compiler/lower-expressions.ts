import type { AnyNode, CallExpression, MemberExpression } from 'acorn';
import { propertyName, visit, type FunctionNode } from '../bundle/syntax.js';
import type { Operation, Register } from './ir.js';
import { isComparison, isOperator, type Operator } from './operators.js';
import type { RoutineBuilder } from './routine-builder.js';

type Binary = Extract<AnyNode, { type: 'BinaryExpression' }>;

/** A variable, a field or an element, whose object and index have been worked out. */
interface Reference {
  read(): Register;
  write(value: Register, isIncrement: boolean): void;
}

const isBinary = (node: AnyNode, operator: string): node is Binary =>
  node.type === 'BinaryExpression' && node.operator === operator;

/** Whether working out the node assigns to a variable of that name. */
export function assignsTo(node: AnyNode, name: string): boolean {
  let found = false;
  visit(node, (inner) => {
    const target =
      inner.type === 'UpdateExpression' ? inner.argument : inner.type === 'AssignmentExpression' && inner.left;
    found ||= target && target.type === 'Identifier' && target.name === name;
  });
  return found;
}

/** Turns expressions into instructions, in JavaScript's order of evaluation. */
export abstract class ExpressionLowering {
  constructor(protected readonly builder: RoutineBuilder) {}

  protected abstract lowerThis(): Register;
  protected abstract lowerSuperclass(): Register;
  protected abstract lowerFunction(node: FunctionNode, name: string): Register;

  /** Gives the register that has the value. `name` is for a function without one. */
  protected expression(node: AnyNode, name = 'anonymous'): Register {
    const { builder } = this;
    const outer = builder.node;
    builder.node = node;
    const result = this.valueOf(node, name);
    builder.node = outer;
    return result;
  }

  /** Goes to one of two blocks, without making a value of `&&`, `||` or a comparison. */
  protected condition(node: AnyNode, ifTrue: number, ifFalse: number): void {
    const { builder } = this;
    if (node.type === 'UnaryExpression' && node.operator === '!') this.condition(node.argument, ifFalse, ifTrue);
    else if (node.type === 'LogicalExpression' && node.operator !== '??') {
      const right = builder.newBlock();
      if (node.operator === '&&') this.condition(node.left, right, ifFalse);
      else this.condition(node.left, ifTrue, right);
      builder.enter(right);
      this.condition(node.right, ifTrue, ifFalse);
    } else if (node.type === 'BinaryExpression' && isComparison(node.operator)) {
      builder.exit(
        { op: 'branch', operator: node.operator, ifTrue, ifFalse },
        ...this.operands([node.left, node.right]),
      );
    } else builder.exit({ op: 'branch', operator: 'truthy', ifTrue, ifFalse }, this.expression(node));
  }

  private valueOf(node: AnyNode, name: string): Register {
    const { builder } = this;
    switch (node.type) {
      case 'Literal':
        return builder.constant(node.value);
      case 'Identifier':
        return builder.read(node);
      case 'ThisExpression':
        return this.lowerThis();
      case 'MemberExpression':
        if (this.isGlobal(node.object, 'arguments'))
          return propertyName(node) === 'length'
            ? builder.value({ op: 'argumentCount' })
            : builder.refuse('`arguments`', node);
        return this.reference(node).read();
      case 'UnaryExpression':
        return this.unary(node);
      case 'BinaryExpression':
        return this.operate(node.operator, ...this.operands([node.left, node.right]));
      case 'LogicalExpression':
        return this.logical(node);
      case 'ConditionalExpression':
        return this.conditional(node);
      case 'AssignmentExpression':
        return this.assignment(node);
      case 'UpdateExpression':
        return this.update(node);
      case 'SequenceExpression':
        return node.expressions.map((each) => this.expression(each)).at(-1)!;
      case 'CallExpression':
        return this.call(node);
      case 'NewExpression':
        return builder.value({ op: 'new' }, ...this.operands([node.callee, ...node.arguments]));
      case 'ArrayExpression':
        return builder.value({ op: 'array' }, ...this.operands(node.elements as AnyNode[]));
      case 'ObjectExpression':
        return this.object(node);
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return this.lowerFunction(node, name);
      default:
        return builder.refuse(`a ${node.type}`, node);
    }
  }

  /** A variable is copied if a later operand changes it. */
  private operands(nodes: readonly AnyNode[], later: readonly AnyNode[] = []): Register[] {
    return nodes.map((node, index) => {
      const value = this.expression(node);
      const rest = [...nodes.slice(index + 1), ...later];
      const changes = node.type === 'Identifier' && rest.some((other) => assignsTo(other, node.name));
      return changes ? this.copy(value) : value;
    });
  }

  private copy(value: Register): Register {
    return this.builder.value({ op: 'move' }, value);
  }

  private operate(operator: string, ...operands: Register[]): Register {
    const { builder } = this;
    if (!isOperator(operator)) return builder.refuse(`the operator \`${operator}\``, builder.node);
    return builder.value({ op: 'operate', operator }, ...operands);
  }

  private unary({ operator, argument }: Extract<AnyNode, { type: 'UnaryExpression' }>): Register {
    const { builder } = this;
    const value = this.expression(argument);
    if (operator === 'void') return builder.constant(undefined);
    if (operator === '-') return this.operate('-', builder.constant(0), value);
    if (operator === '+') return this.operate('-', value, builder.constant(0));
    return operator === '~' ? this.operate('^', value, builder.constant(-1)) : this.operate(operator, value);
  }

  private logical(node: Extract<AnyNode, { type: 'LogicalExpression' }>): Register {
    const { builder } = this;
    if (node.operator === '??') return builder.refuse('the operator `??`', node);
    const left = this.expression(node.left);
    const [keep, right] = [builder.newBlock(), builder.newBlock()];
    const [ifTrue, ifFalse] = node.operator === '&&' ? [right, keep] : [keep, right];
    builder.exit({ op: 'branch', operator: 'truthy', ifTrue, ifFalse }, left);
    return this.either([keep, () => left], [right, () => this.expression(node.right)]);
  }

  private conditional({ test, consequent, alternate }: Extract<AnyNode, { type: 'ConditionalExpression' }>): Register {
    const [ifTrue, ifFalse] = [this.builder.newBlock(), this.builder.newBlock()];
    this.condition(test, ifTrue, ifFalse);
    return this.either([ifTrue, () => this.expression(consequent)], [ifFalse, () => this.expression(alternate)]);
  }

  /** The value of whichever block runs. */
  private either(...arms: [block: number, value: () => Register][]): Register {
    const { builder } = this;
    const result = builder.newRegister();
    const end = builder.newBlock();
    for (const [block, value] of arms) {
      builder.enter(block);
      builder.add({ op: 'move' }, [value()], result);
      builder.jump(end);
    }
    builder.enter(end);
    return result;
  }

  private reference(node: AnyNode, later: readonly AnyNode[] = []): Reference {
    const { builder } = this;
    if (node.type === 'Identifier')
      return { read: () => builder.read(node), write: (value) => builder.write(node, value) };
    const { object, property } = node as MemberExpression;
    const name = propertyName(node);
    const from = this.operands(name === undefined ? [object, property] : [object], later);
    const get: Operation = name === undefined ? { op: 'getAt' } : { op: 'get', name };
    return {
      read: () => builder.value(get, ...from),
      write: (value, isIncrement) =>
        builder.add(name === undefined ? { op: 'setAt' } : { op: 'set', name, isIncrement }, [...from, value]),
    };
  }

  private assignment({ operator, left, right }: Extract<AnyNode, { type: 'AssignmentExpression' }>): Register {
    if (left.type !== 'Identifier' && left.type !== 'MemberExpression')
      return this.builder.refuse('destructuring', left);
    const target = this.reference(left, [right]);
    const old = operator === '=' ? undefined : this.copy(target.read());
    const given = this.expression(right, propertyName(left));
    const value = old === undefined ? this.copy(given) : this.operate(operator.slice(0, -1), old, given);
    target.write(value, operator === '+=');
    return value;
  }

  private update({ operator, prefix, argument }: Extract<AnyNode, { type: 'UpdateExpression' }>): Register {
    const target = this.reference(argument);
    const old = this.copy(target.read());
    const value = this.operate(operator[0], old, this.builder.constant(1));
    target.write(value, operator === '++');
    return prefix ? value : old;
  }

  private object({ properties }: Extract<AnyNode, { type: 'ObjectExpression' }>): Register {
    const { builder } = this;
    const object = builder.value({ op: 'object' });
    for (const property of properties) {
      const name = propertyName(property);
      if (name === undefined || property.type !== 'Property' || property.kind !== 'init')
        return builder.refuse('this kind of property', property);
      builder.add({ op: 'set', name }, [object, this.expression(property.value, name)]);
    }
    return object;
  }

  private call(node: CallExpression): Register {
    const { builder } = this;
    const { callee } = node;
    const call = (target: Register, self: Register, method?: string): Register =>
      builder.value({ op: 'call', method }, target, self, ...this.operands(node.arguments));
    if (callee.type === 'Super') return call(this.lowerSuperclass(), this.lowerThis());
    const name = propertyName(callee);
    if (callee.type !== 'MemberExpression' || name === undefined)
      return call(this.expression(callee), builder.constant(undefined));
    if (callee.object.type === 'Super') {
      const prototype = builder.value({ op: 'get', name: 'prototype' }, this.lowerSuperclass());
      return call(builder.value({ op: 'get', name }, prototype), this.lowerThis());
    }
    if (this.isGlobal(callee.object, 'Math') && isOperator(name)) return this.math(name, node.arguments);
    const [self] = this.operands([callee.object], node.arguments);
    return call(builder.value({ op: 'get', name }, self), self, name);
  }

  private math(name: Operator, given: readonly AnyNode[]): Register {
    const [first] = given;
    if (name === 'min' || name === 'max') return this.operands(given).reduce((a, b) => this.operate(name, a, b));
    if (name !== 'abs' && isBinary(first, '/'))
      return this.operate(`${name}OfQuotient`, ...this.operands([first.left, first.right]));
    if (name === 'floor' && isBinary(first, '*') && isBinary(first.left, '/'))
      return this.operate('floorOfShare', ...this.operands([first.left.left, first.left.right, first.right]));
    return this.operate(name, this.expression(first));
  }

  private isGlobal(node: AnyNode, name: string): boolean {
    return node.type === 'Identifier' && node.name === name && !this.builder.variables.of(node)?.defs.length;
  }
}

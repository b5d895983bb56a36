// The first pass: a module's text becomes routines of the intermediate representation.
import type { AnyNode, Identifier } from 'acorn';
import { parse, propertyName, type FunctionNode } from '../bundle/syntax.js';
import { THIS, type Register, type Routine } from './ir.js';
import { ExpressionLowering, assignsTo } from './lower-expressions.js';
import { RoutineBuilder } from './routine-builder.js';
import { Variables } from './variables.js';

type Statement<Type extends AnyNode['type']> = Extract<AnyNode, { type: Type }>;
type Loop = Statement<'ForStatement' | 'WhileStatement' | 'DoWhileStatement'>;

/** Whether it is `for (…; i < limit; i++)` or the like, which must end. */
function isCounted(loop: Loop): boolean {
  if (loop.type !== 'ForStatement' || loop.update?.type !== 'UpdateExpression' || loop.update.operator !== '++')
    return false;
  const counter = loop.update.argument;
  let test = loop.test;
  while (test?.type === 'LogicalExpression' && test.operator === '&&') test = test.left;
  if (test?.type !== 'BinaryExpression' || !['<', '<='].includes(test.operator)) return false;
  if (counter.type !== 'Identifier' || test.left.type !== 'Identifier') return false;
  return test.left.name === counter.name && !assignsTo(loop.body, counter.name);
}

class Lowering extends ExpressionLowering {
  private readonly loops: { next: number; end: number }[] = [];
  /** The class whose methods are being lowered. Its node is the key under which they find its superclass. */
  private openClass: AnyNode | undefined;

  constructor(
    builder: RoutineBuilder,
    private readonly outer?: Lowering,
  ) {
    super(builder);
    this.openClass = outer?.openClass;
  }

  statements(body: readonly AnyNode[]): void {
    const declarationOf = (node: AnyNode): AnyNode =>
      (node.type === 'ExportNamedDeclaration' && node.declaration) || node;
    for (const node of body.map(declarationOf)) {
      if (node.type === 'FunctionDeclaration') this.builder.write(node.id!, this.lowerFunction(node, node.id!.name));
    }
    for (const node of body) this.statement(node);
  }

  protected lowerThis(): Register {
    return this.isArrow() ? this.builder.value({ op: 'load', variable: this.outer!.captureThis() }) : THIS;
  }

  protected lowerSuperclass(): Register {
    return this.builder.value({ op: 'load', variable: this.openClass! });
  }

  protected lowerFunction(node: FunctionNode, name: string): Register {
    const { file, variables, owner } = this.builder;
    if (node.async || node.generator) return this.builder.refuse('this kind of function', node);
    const builder = new RoutineBuilder(file, variables, node, node.params);
    const inner = new Lowering(builder, this);
    if (node.body.type === 'BlockStatement') inner.statements(node.body.body);
    else builder.exit({ op: 'return' }, inner.expression(node.body));
    const isArrow = inner.isArrow();
    const isAccessor = isArrow && owner.type === 'Program';
    return this.builder.value({ op: 'function', routine: builder.finish({ name, isArrow, isAccessor }) });
  }

  private isArrow(): boolean {
    return this.builder.owner.type === 'ArrowFunctionExpression';
  }

  /** Gives the key under which arrow functions inside find `this`. */
  private captureThis(): object {
    if (this.isArrow()) return this.outer!.captureThis();
    this.builder.captureAtEntry(this.builder.owner, THIS);
    return this.builder.owner;
  }

  private statement(node: AnyNode): void {
    const { builder } = this;
    builder.node = node;
    switch (node.type) {
      case 'EmptyStatement':
      case 'FunctionDeclaration':
        return;
      case 'BlockStatement':
        return this.statements(node.body);
      case 'ExpressionStatement':
        return void this.expression(node.expression);
      case 'VariableDeclaration':
        return node.declarations.forEach((declarator) => this.declare(declarator));
      case 'ReturnStatement':
        return builder.exit(
          { op: 'return' },
          node.argument ? this.expression(node.argument) : builder.constant(undefined),
        );
      case 'IfStatement':
        return this.choice(node);
      case 'ForStatement':
      case 'WhileStatement':
      case 'DoWhileStatement':
        return this.loop(node);
      case 'BreakStatement':
        return builder.jump(this.loops.at(-1)!.end);
      case 'ContinueStatement':
        return builder.jump(this.loops.at(-1)!.next);
      case 'ClassDeclaration':
        return this.defineClass(node);
      case 'ImportDeclaration':
        return this.importNames(node);
      case 'ExportNamedDeclaration':
        return this.exportNames(node);
      default:
        builder.refuse(`a ${node.type}`, node);
    }
  }

  private declare({ id, init }: Statement<'VariableDeclarator'>): void {
    const { builder } = this;
    if (id.type !== 'Identifier') builder.refuse('destructuring', id);
    else builder.write(id, init ? this.expression(init, id.name) : builder.constant(undefined));
  }

  private choice({ test, consequent, alternate }: Statement<'IfStatement'>): void {
    const { builder } = this;
    const [ifTrue, ifFalse, end] = [builder.newBlock(), builder.newBlock(), builder.newBlock()];
    this.condition(test, ifTrue, ifFalse);
    builder.enter(ifTrue);
    this.statement(consequent);
    builder.jump(end);
    builder.enter(ifFalse);
    if (alternate) this.statement(alternate);
    builder.enter(end);
  }

  private loop(node: Loop): void {
    const { builder } = this;
    const { init, update } = node.type === 'ForStatement' ? node : { init: null, update: null };
    if (init?.type === 'VariableDeclaration') this.statement(init);
    else if (init) this.expression(init);
    const [head, body, next, end] = Array.from({ length: 4 }, () => builder.newBlock());
    if (node.type === 'DoWhileStatement') builder.jump(body);
    builder.enter(head);
    if (node.test) this.condition(node.test, body, end);
    builder.enter(body);
    this.loops.push({ next, end });
    this.statement(node.body);
    this.loops.pop();
    builder.enter(next);
    if (update) this.expression(update);
    if (!isCounted(node)) builder.add({ op: 'pass' });
    builder.jump(head);
    builder.enter(end);
  }

  /** A class is its constructor, with the methods on its prototype. */
  private defineClass(node: Statement<'ClassDeclaration'>): void {
    const { builder } = this;
    const methods = node.body.body.filter((member) => member.type === 'MethodDefinition');
    const odd = node.body.body.find(
      (member) =>
        member.type !== 'MethodDefinition' || member.static || member.computed || /^[gs]et$/.test(member.kind),
    );
    const own = methods.find(({ kind }) => kind === 'constructor');
    if (odd) return void builder.refuse('this kind of member', odd);
    if (!own && node.superClass) return void builder.refuse('a subclass without a constructor', node);
    const empty = new RoutineBuilder(builder.file, builder.variables, node, []);
    const { name } = node.id!;
    const outerClass = this.openClass;
    this.openClass = node;
    const made = own
      ? this.lowerFunction(own.value, name)
      : builder.value({ op: 'function', routine: empty.finish({ name, isArrow: false, isAccessor: false }) });
    if (node.superClass) {
      const superclass = this.expression(node.superClass);
      builder.captured.add(node);
      builder.add({ op: 'store', variable: node }, [superclass]);
      builder.add({ op: 'inherit' }, [made, superclass]);
    }
    const prototype = builder.value({ op: 'get', name: 'prototype' }, made);
    for (const method of methods.filter((each) => each !== own)) {
      const key = propertyName(method)!;
      builder.add({ op: 'set', name: key }, [prototype, this.lowerFunction(method.value, `${name}.${key}`)]);
    }
    this.openClass = outerClass;
    builder.write(node.id!, made);
  }

  private importNames({ source, specifiers }: Statement<'ImportDeclaration'>): void {
    const { builder } = this;
    const exports = builder.value({ op: 'import', source: String(source.value) });
    for (const specifier of specifiers) {
      const name = specifier.type === 'ImportSpecifier' ? (specifier.imported as Identifier).name : undefined;
      builder.write(specifier.local, name === undefined ? exports : builder.value({ op: 'get', name }, exports));
    }
  }

  /** A module's `this` is the object of its exports. */
  private exportNames({ declaration, specifiers, source }: Statement<'ExportNamedDeclaration'>): void {
    const { builder } = this;
    const publish = ({ name }: Identifier, value: Register): void => builder.add({ op: 'set', name }, [THIS, value]);
    if (declaration) {
      this.statement(declaration);
      const declared = declaration.type === 'VariableDeclaration' ? declaration.declarations : [declaration];
      for (const { id } of declared) publish(id as Identifier, builder.read(id as Identifier));
    }
    const other = source && builder.value({ op: 'import', source: String(source.value) });
    for (const { local, exported } of specifiers as { local: Identifier; exported: Identifier }[]) {
      publish(exported, other ? builder.value({ op: 'get', name: local.name }, other) : builder.read(local));
    }
  }
}

/** The routine that runs a module's top level. */
export function lower(code: string, file: string): Routine {
  const program = parse(code);
  const builder = new RoutineBuilder(file, new Variables(program), program, []);
  new Lowering(builder).statements(program.body);
  return builder.finish({ name: 'module', isArrow: false, isAccessor: false });
}

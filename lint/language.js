// What Espruino lacks or gets wrong. host-sim/toolchain/bundle/language.ts looks for the same in the minified output.

const VIEW = 'NewExpression[callee.name=/\\d(Clamped)?Array$/]';

const FORBIDDEN = {
  'PropertyDefinition[value][static=false]':
    'Espruino shares a field initialiser between instances: assign in the constructor.',
  PrivateIdentifier: 'Espruino has no #private names.',
  StaticBlock: 'Espruino has no static blocks.',
  AssignmentPattern: 'Espruino has no default values.',
  ':function > RestElement': 'Espruino has no rest parameters.',
  SpreadElement: 'Espruino has no spread.',
  'ObjectPattern, ArrayPattern': 'Espruino has no destructuring.',
  ':matches(Property, MethodDefinition, PropertyDefinition)[computed=true]': 'Espruino has no computed keys.',
  ChainExpression: 'Espruino has no `?.`.',
  'AssignmentExpression[operator=/^(\\?\\?|\\|\\||&&)=$/]': 'Espruino has no logical assignment.',
  ':matches(BinaryExpression, AssignmentExpression)[operator=/^\\*\\*/]': 'Espruino has no `**`.',
  LabeledStatement: 'Espruino has no labels.',
  ':function[async=true], AwaitExpression': 'Espruino has no async functions.',
  ':function[generator=true]': 'Espruino has no generators.',
  TaggedTemplateExpression: 'Espruino has no tagged templates.',
  'SwitchCase[test=null] ~ SwitchCase': 'Espruino has no `case` after `default`.',
  'SwitchCase > VariableDeclaration': 'On Espruino a declaration in a `case` outlives the `switch`: put it in braces.',
  'VariableDeclaration[kind=var][declare!=true]': 'Espruino does not hoist `var`: use `let` or `const`.',
  'TSEnumDeclaration[const=false]': 'Use `const enum`, which costs a board nothing.',
  'Literal[bigint]': 'Espruino has no BigInt.',
  'MemberExpression[property.name=copyWithin]': 'Espruino has no copyWithin.',
  'MemberExpression[computed=true] > UnaryExpression.property[operator=-]': 'A negative index throws on Espruino.',
  [`${VIEW}[arguments.length=3]:not([arguments.2.value>0])`]:
    'On Espruino a view of length 0 runs to the end of its buffer: use subarray.',
};

const MEMBERS = {
  'Math.imul': 'Espruino has no Math.imul.',
  'Math.clz32': 'Espruino has no Math.clz32.',
  'Math.trunc': 'Espruino has no Math.trunc.',
  'Math.round': 'Espruino rounds negative halves the other way: use Math.floor.',
  'Math.random': "Draw from the node's own random stream, so that one seed gives one run.",
  'Object.freeze': 'Espruino has no Object.freeze.',
  'Number.isInteger': 'Espruino has no Number.isInteger.',
};

/** @type {import('eslint').Rule.RuleModule} */
export const language = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const { sourceCode } = context;
    const report = (node, message) => context.report({ node, message });

    function checkScope(scope) {
      for (const { name, defs, references } of scope.variables) {
        const definition = defs[0];
        if (!['FunctionName', 'ClassName', 'Variable'].includes(definition?.type)) continue;
        for (const { identifier, from, isValueReference } of references) {
          if (isValueReference === false) continue;
          if (from.variableScope !== scope.variableScope) {
            if (scope.type === 'for') report(identifier, `On Espruino every closure sees the last value of ${name}.`);
          } else if (identifier.range[0] < definition.node.range[0] && identifier.parent.type !== 'ExportSpecifier') {
            report(identifier, `Espruino does not hoist: declare ${name} before using it.`);
          }
        }
      }
    }

    return {
      ...Object.fromEntries(
        Object.entries(FORBIDDEN).map(([selector, message]) => [selector, (node) => report(node, message)]),
      ),
      ':matches(ClassDeclaration, ClassExpression)[superClass]'(node) {
        if (node.body.body.some(({ kind }) => kind === 'constructor')) return;
        report(node, 'A subclass must declare its constructor: the implicit one needs spread.');
      },
      MemberExpression(node) {
        const message = MEMBERS[`${node.object.name}.${node.property.name}`];
        if (message) report(node, message);
      },
      Literal(node) {
        if (typeof node.value === 'number' && (!Number.isInteger(node.value) || /\.|^\d+e-/i.test(node.raw))) {
          report(node, 'Espruino misreads about half of all fractional literals: use whole numbers.');
        }
      },
      [`${VIEW}[arguments.1.type=Literal]`](node) {
        const bytes = Number(/\d+/.exec(node.callee.name)[0]) / 8;
        if (node.arguments[1].value % bytes) report(node, 'Espruino accepts an unaligned view, and Node throws.');
      },
      'ReturnStatement[argument=null]'(node) {
        if (sourceCode.getText(node) === 'return' && sourceCode.getTokenAfter(node).value !== '}') {
          report(node, 'On Espruino `return` takes its value from the next line.');
        }
      },
      'Program:exit': () => sourceCode.scopeManager.scopes.forEach(checkScope),
    };
  },
};

// Holds the firmware's source to Espruino's language, as the bundler states it, and to a few stricter rules.
import { methodFault, syntaxFault, variableFaults } from '../dist/host-sim/toolchain/bundle/language.js';

const VIEW = 'NewExpression[callee.name=/\\d(Clamped)?Array$/]';

/** These would run, but slowly, or not alike on a board and in the simulator. */
const STRICTER = {
  'VariableDeclaration[kind=var][declare!=true]': 'Espruino does not hoist `var`: use `let` or `const`.',
  'TSEnumDeclaration[const=false]': 'Use `const enum`, which costs a board nothing.',
  'MemberExpression[computed=true] > UnaryExpression.property[operator=-]': 'A negative index throws on Espruino.',
  [`${VIEW}[arguments.length=3]:not([arguments.2.type=Literal])`]:
    'On Espruino a view of length 0 runs to the end of its buffer: use subarray.',
  'MemberExpression[object.name=Math][property.name=round]':
    'Espruino rounds negative halves the other way: use Math.floor.',
  'MemberExpression[object.name=Math][property.name=random]':
    "Draw from the node's own random stream, so that one seed gives one run.",
};

/** Only a type: nothing of it reaches an image. */
const isErased = (node) =>
  (node.type === 'PropertyDefinition' && !node.value) ||
  (node.type === 'RestElement' && node.parent.type.startsWith('TS'));

/** @type {import('eslint').Rule.RuleModule} */
export const language = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const { sourceCode } = context;
    const report = (node, message) => context.report({ node, message });

    function checkScope(scope) {
      const isValue = ({ isValueReference, identifier }) =>
        isValueReference !== false && identifier.parent.type !== 'ExportSpecifier';
      const variables = scope.variables.map(({ name, defs, references }) => ({
        name,
        defs,
        references: references.filter(isValue),
      }));
      for (const { at, message } of variableFaults({ ...scope, variables })) {
        context.report({ loc: sourceCode.getLocFromIndex(at), message });
      }
    }

    return {
      ...Object.fromEntries(
        Object.entries(STRICTER).map(([selector, message]) => [selector, (node) => report(node, message)]),
      ),
      '*'(node) {
        const rule = !isErased(node) && syntaxFault(node, sourceCode.text);
        if (rule && rule.fixedBy !== 'bundler') report(node, rule.message);
      },
      'CallExpression > MemberExpression.callee[object.type!=ThisExpression]'(node) {
        const rule = methodFault(node.property.name);
        if (rule) report(node, rule.message);
      },
      ':matches(ClassDeclaration, ClassExpression)[superClass]'(node) {
        if (node.body.body.some(({ kind }) => kind === 'constructor')) return;
        report(node, 'A subclass must declare its constructor: the implicit one needs spread.');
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
      'Program:exit': () => sourceCode.scopeManager.scopes.forEach(checkScope),
    };
  },
};

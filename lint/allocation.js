/** These call their callback before they return, so it is part of the code around it. */
const ITERATORS = /^(map|forEach|filter|some|every|reduce|find|findIndex|sort)$/;

/** Built-in methods that make an object, or grow one. */
const MAKERS = /^(concat|map|push|unshift|splice|split|bind|keys|values|entries|assign|create|from|of|parse)$/;

/** Built-in methods that make a view or a string. */
const SHORT_LIVED = /^(subarray|slice|join|toString|toFixed|substr|substring|charAt|fromCharCode|stringify|replace)$/;

const isFunction = (node) => /^(FunctionDeclaration|FunctionExpression|ArrowFunctionExpression)$/.test(node.type);
const methodOf = (call) => (call.callee.type === 'MemberExpression' && call.callee.property.name) || '';
const isText = (node) => typeof node.value === 'string' || node.type === 'TemplateLiteral';

/** @type {import('eslint').Rule.RuleModule} */
export const noAllocation = {
  meta: {
    type: 'problem',
    schema: [{ type: 'object', properties: { shortLived: { type: 'boolean' } }, additionalProperties: false }],
    messages: {
      allocates:
        '{{what}} allocates. Only constructors and functions marked `@allocates <why>` may, and not their callbacks.',
    },
  },
  create(context) {
    const { sourceCode } = context;
    const shortLived = context.options[0]?.shortLived;

    /** Whether the doc comment before a function, or before what it is the value of, gives a reason. */
    function isMarked(node) {
      if (sourceCode.getCommentsBefore(node).some(({ value }) => /^\*[^]*@allocates +\w/.test(value))) return true;
      return /^(Export|MethodDef|Property|VariableDecl)/.test(node.parent.type) && isMarked(node.parent);
    }

    function mayAllocate(node) {
      let owner = node.parent;
      while (owner && !isFunction(owner)) owner = owner.parent;
      if (!owner || owner.parent.kind === 'constructor' || isMarked(owner)) return true;
      return owner.parent.type === 'CallExpression' && ITERATORS.test(methodOf(owner.parent)) && mayAllocate(owner);
    }

    function check(node, what) {
      if (!mayAllocate(node)) context.report({ node, messageId: 'allocates', data: { what } });
    }

    const checkShortLived = (node, what) => shortLived || check(node, what);
    const marked = new Set();
    const calls = [];

    return {
      ObjectExpression: (node) => check(node, 'An object'),
      ArrayExpression: (node) => check(node, 'An array'),
      'ClassExpression, ClassDeclaration': (node) => check(node, 'A class'),
      'Literal[regex]': (node) => check(node, 'A regular expression'),
      ':function'(node) {
        if (node.parent.type !== 'MethodDefinition') check(node, 'A closure');
        if (isMarked(node)) marked.add(node.id?.name ?? `this.${node.parent.key?.name}`);
      },
      NewExpression(node) {
        const isView = /(\d|Clamped)Array$|^DataView$/.test(node.callee.name) && node.arguments.length > 1;
        (isView ? checkShortLived : check)(node, '`new`');
      },
      'TemplateLiteral[expressions.length>0]': (node) => checkShortLived(node, 'A template'),
      'BinaryExpression[operator="+"], AssignmentExpression[operator="+="]'(node) {
        if (isText(node.left) || isText(node.right)) checkShortLived(node, 'Joining strings');
      },
      'ForOfStatement, ForInStatement': (node) => checkShortLived(node, "This loop's iterator"),
      'Identifier[name=arguments]': (node) => checkShortLived(node, '`arguments`'),
      CallExpression(node) {
        const method = methodOf(node);
        // A class may have a method of its own by such a name.
        if (node.callee.object?.type === 'ThisExpression' || node.callee.type === 'Identifier') calls.push(node);
        else if (MAKERS.test(method)) check(node, `\`${method}\``);
        else if (SHORT_LIVED.test(method)) checkShortLived(node, `\`${method}\``);
      },
      'Program:exit'() {
        for (const call of calls) {
          const callee = sourceCode.getText(call.callee);
          if (marked.has(callee) || /^(String|Array)$/.test(callee)) checkShortLived(call, `\`${callee}\``);
        }
      },
    };
  },
};

/** What Node and Espruino both have, and agree on. */
const COMMON = `undefined Infinity NaN isNaN isFinite parseInt Math JSON Object Array String Number Boolean Error
  ArrayBuffer DataView Int8Array Uint8Array Int16Array Uint16Array Int32Array Uint32Array Float32Array Float64Array`;

/** @type {import('eslint').Rule.RuleModule} */
export const knownGlobals = {
  meta: {
    type: 'problem',
    schema: [{ type: 'object', properties: { also: { type: 'array' } }, additionalProperties: false }],
    messages: {
      unknown: '{{name}} is not among the globals that this code may use: Espruino lacks it, or it must be handed in.',
      declared: 'The firmware uses no global of a board or of the host: have it handed in.',
    },
  },
  create(context) {
    const also = context.options[0]?.also;
    const known = new Set([...COMMON.split(/\s+/), ...(also ?? [])]);
    return {
      ':statement[declare=true], TSDeclareFunction[declare=true]'(node) {
        if (!also) context.report({ node, messageId: 'declared' });
      },
      'Program:exit'() {
        const { through, variables } = context.sourceCode.scopeManager.globalScope;
        for (const { identifier, isValueReference } of [...through, ...variables.flatMap((v) => v.references)]) {
          const { name } = identifier;
          if (isValueReference && !known.has(name))
            context.report({ node: identifier, messageId: 'unknown', data: { name } });
        }
      },
    };
  },
};

import { dirname, relative, resolve, sep } from 'node:path';

const ROOT = resolve(import.meta.dirname, '..');

const BOTTOM = ['core', 'wire'];
const TOOLS = [...BOTTOM, 'line', 'tables'];

/** What each folder of firmware/ may import beside itself. A file directly in firmware/ may import all of them. */
const FIRMWARE = {
  core: BOTTOM,
  wire: BOTTOM,
  line: BOTTOM,
  tables: BOTTOM,
  access: TOOLS,
  drivers: [...TOOLS, 'access'],
  protocols: TOOLS,
  nodes: [...TOOLS, 'protocols'],
  app: [...TOOLS, 'protocols', 'nodes'],
};

const TOP = { firmware: ['firmware'], boards: ['boards', 'firmware'], 'host-sim': ['host-sim', 'boards', 'firmware'] };

const partsOf = (file) => relative(ROOT, file).split(sep);

function fault(file, source) {
  const [top, folder, ...rest] = partsOf(file);
  if (!source.startsWith('.'))
    return top === 'host-sim' ? undefined : `${top}/ runs on a board and imports no package.`;
  const [toTop, toFolder] = partsOf(resolve(dirname(file), source));
  if (!TOP[top].includes(toTop)) return `${top}/ may not import from ${toTop}/.`;
  if (top !== 'firmware' || !rest.length || folder === toFolder) return undefined;
  if (!FIRMWARE[folder]) return `firmware/${folder}/ has no place among the layers in lint/imports.js.`;
  return FIRMWARE[folder].includes(toFolder)
    ? undefined
    : `firmware/${folder}/ may not import from firmware/${toFolder}.`;
}

/** @type {import('eslint').Rule.RuleModule} */
export const importDirection = {
  meta: { type: 'problem', schema: [] },
  create: (context) => ({
    ':matches(ImportDeclaration, ImportExpression, TSImportType, ExportNamedDeclaration, ExportAllDeclaration)[source.value]'(
      node,
    ) {
      const message = fault(context.filename, node.source.value);
      if (message) context.report({ node: node.source, message });
    },
  }),
};

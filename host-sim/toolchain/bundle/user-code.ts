import { SourceMap, createRequire } from 'node:module';
import type TypeScript from 'typescript';
import { InputError, type Position } from '../../util/errors.js';
import { helpersFor } from './helpers.js';
import { languageFaults } from './language.js';

export interface UserCode {
  /** ES5, apart from any `import` and `export`. */
  readonly code: string;
  /** Where in the user's file a line and column of `code`, counted from 1, came from. */
  locate(line: number, column: number): Position;
}

/** The compiler takes longer to load than most runs take, so it waits until it is needed. */
const compiler = (): typeof TypeScript => createRequire(import.meta.url)('typescript') as typeof TypeScript;

/** Faults that the bundler puts right. */
const REPAIRED = /misread|does not hoist/;

/** The compiler would turn these into something that Espruino lacks, and the message would name that instead. */
function unsupported(node: TypeScript.Node): string | undefined {
  const ts = compiler();
  if (node.kind === ts.SyntaxKind.AsyncKeyword || ts.isAwaitExpression(node)) return 'Espruino has no async functions';
  if (ts.isFunctionLike(node) && 'asteriskToken' in node && node.asteriskToken) return 'Espruino has no generators';
  if (ts.isPrivateIdentifier(node)) return 'Espruino has no #private names';
  if (ts.isDecorator(node)) return 'Espruino has no decorators';
  if (ts.isVariableDeclarationList(node) && node.flags & ts.NodeFlags.Using) return 'Espruino has no `using`';
  if (ts.isLabeledStatement(node)) return 'Espruino has no labels';
  return undefined;
}

function positionIn(source: TypeScript.SourceFile, offset: number, file: string): Position {
  const { line, character } = source.getLineAndCharacterOfPosition(offset);
  return { file, line: line + 1, column: character + 1 };
}

/**
 * Compiles a user's JavaScript or TypeScript down to what Espruino gets right, and refuses the rest with its place.
 * Types are taken out, not checked.
 */
export function compileUserCode(text: string, file: string): UserCode {
  const ts = compiler();
  const refuseUnsupported = (source: TypeScript.SourceFile): TypeScript.SourceFile => {
    const inspect = (node: TypeScript.Node): void => {
      const reason = unsupported(node);
      if (reason) throw new InputError(reason, positionIn(source, node.getStart(source), file));
      ts.forEachChild(node, inspect);
    };
    inspect(source);
    return source;
  };
  const { outputText, sourceMapText, diagnostics } = ts.transpileModule(text, {
    // JavaScript is read as TypeScript too, so that a file's name does not matter.
    fileName: 'user.ts',
    reportDiagnostics: true,
    transformers: { before: [() => refuseUnsupported] },
    compilerOptions: {
      target: ts.ScriptTarget.ES5,
      module: ts.ModuleKind.ES2015,
      sourceMap: true,
      removeComments: true,
      noEmitHelpers: true,
    },
  });
  const diagnostic = diagnostics?.find((found) => found.file);
  if (diagnostic) {
    const reason = ts.flattenDiagnosticMessageText(diagnostic.messageText, ' ');
    throw new InputError(reason, positionIn(diagnostic.file!, diagnostic.start ?? 0, file));
  }

  const map = new SourceMap(JSON.parse(sourceMapText!) as ConstructorParameters<typeof SourceMap>[0]);
  const code = outputText.replace(/\/\/# sourceMappingURL=.*$/, '') + helpersFor(outputText);
  const locate = (line: number, column: number): Position => {
    const entry = map.findEntry(line - 1, column - 1);
    return 'originalLine' in entry
      ? { file, line: entry.originalLine + 1, column: entry.originalColumn + 1 }
      : { file };
  };
  const refuse = (reason: string, offset: number): never => {
    const lines = code.slice(0, offset).split('\n');
    throw new InputError(reason, locate(lines.length, lines.at(-1)!.length + 1));
  };
  try {
    const fault = languageFaults(code).find(({ message }) => !REPAIRED.test(message));
    if (fault) refuse(fault.message, fault.at);
  } catch (error) {
    if (!(error instanceof SyntaxError && 'pos' in error)) throw error;
    refuse(error.message.replace(/ \(\d+:\d+\)$/, ''), Number(error.pos));
  }
  return { code, locate };
}

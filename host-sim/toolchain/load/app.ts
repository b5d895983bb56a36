import { InputError } from '../../util/errors.js';
import { readText } from '../../util/node/text-file.js';
import { parse, visit } from '../bundle/syntax.js';
import { compileUserCode, type UserCode } from '../bundle/user-code.js';

/** A script that runs once at start-up, with `net` in scope. */
export interface App extends UserCode {
  readonly file: string;
}

/** Reads and compiles an app, the same for a board and for a simulated node. */
export function loadApp(file: string): App {
  const { code, locate } = compileUserCode(readText(file).replace(/^#!/, '//'), file);
  // This is all that is left of imports of types.
  const script = code.replace(/^export \{\};$/m, '');
  visit(parse(script), (node) => {
    if (!/^(Import|Export)\w*Declaration$/.test(node.type)) return;
    const line = script.slice(0, node.start).split('\n').length;
    throw new InputError(
      'an app is one script with `net` in scope: it imports only types, and exports nothing',
      locate(line, 1),
    );
  });
  return { file, code: script, locate };
}

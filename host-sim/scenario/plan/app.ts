import type { Net, NetSettings } from '../../../firmware/app/net.js';
import type { Plan } from '../../../firmware/core/assemble.js';
import { parse, visit } from '../../toolchain/bundle/syntax.js';
import { compileUserCode, type UserCode } from '../../toolchain/bundle/user-code.js';
import { InputError } from '../../util/errors.js';
import { pingTimeout } from './ip-port.js';
import { withUdp } from './ip-services.js';
import { isType, type NetworkSpec, type NodeSpec } from '../model.js';
import { readText } from '../text.js';
import { pingSize } from '../ping-size.js';

/** The type of an app's `net`. */
export type AppNet = Omit<Net, 'pingEnded' | 'guard' | 'busy'>;

export function netSettings(network: NetworkSpec, node: NodeSpec): NetSettings {
  const size = pingSize();
  return { pingTimeout: isType(node, 'host', 'router') ? pingTimeout(network, node, size) : 0 };
}

/** The node's plan with what the app needs added. */
export function planWithApp(plan: Plan, node: NodeSpec, app: App | undefined): Plan {
  return app && /\b(send|on)Udp\b/.test(app.code) && isType(node, 'host', 'router') ? withUdp(plan) : plan;
}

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

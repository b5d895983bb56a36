import type { PluginExports } from '../../firmware/access/plugin.js';

/** A user's file with an access protocol or a backoff rule. */
export interface Plugin {
  readonly file: string;
  /** The file's name without its ending, which is what `protocol` calls it. */
  readonly name: string;
  readonly kind: 'protocol' | 'backoff';
  /** Runs the file. `source` is the same function as text, for an image. */
  readonly load: (() => PluginExports) & { readonly source: string };
}

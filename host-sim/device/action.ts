import type { Session } from './session.js';

/** Does one of the console's commands, prints as it goes, and gives what `--json` prints. */
export type Action = (session: Session, print: (lines: string[]) => void) => Promise<{ ok?: boolean } & object>;

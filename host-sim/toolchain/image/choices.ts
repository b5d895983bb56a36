import { BOARDS, type BoardName } from '../../../boards/profiles.js';
import { raspberryPiRefusal } from '../../scenario/schema/raspberry-pi.js';
import { InputError } from '../../util/errors.js';
import { suggestion } from '../../util/suggest.js';
import { LINK_KINDS } from './links/index.js';
import type { LinkKind } from './links/kind.js';

/** One of `names`, as people write it: Puck.js, ENC28J60. */
export function choose<Name extends string>(option: string, written: string | undefined, names: readonly Name[]): Name {
  if (written === undefined) throw new InputError(`${option} is missing: one of ${names.join(', ')}`);
  const word = written.toLowerCase().replace(/^espruino|\.js$|[\s_-]/g, '');
  const name = names.find((candidate) => candidate === word);
  if (!name) throw new InputError(`${option} cannot be "${written}"${suggestion(word, names)}`);
  return name;
}

export function chooseBoard(written: string | undefined): BoardName {
  const refusal = raspberryPiRefusal(written ?? '');
  if (refusal) throw new InputError(`--board: ${refusal}`);
  return choose('--board', written, Object.keys(BOARDS) as BoardName[]);
}

export function linkKind(written: string | undefined): LinkKind {
  const names = LINK_KINDS.map(({ name }) => name);
  return LINK_KINDS[names.indexOf(choose('--link', written, names))];
}

/** The items of an option that may repeat and may hold a list. */
export function items(written: readonly string[] = []): string[] {
  return written.flatMap((list) => list.split(',')).map((item) => item.trim());
}

import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const parent = fileURLToPath(new URL('../../..', import.meta.url));

/** The folder with package.json, whether this runs from the source or from dist/. */
export const packageRoot = existsSync(join(parent, 'package.json')) ? parent : dirname(parent);

import { z } from 'zod';
import * as v from './values.js';

export const access = v.settings({
  protocol: v.name.optional().describe('csma-cd (the default on wire), or another access protocol'),
  slot: v.positiveTime.optional(),
  gap: v.time.optional(),
  jam: v.time.optional(),
  preamble: v.time.optional(),
  attempts: z.union([v.whole(1, 1_000_000), v.word(['unlimited'])]).optional(),
});

export type AccessSettings = z.output<typeof access>;

import { describe, expect, test } from 'vitest';
import { JOBS, MOST_ABOVE, costsOf, needsModule } from '../../../../bench/board-jobs.js';
import { lacksFirmware } from '../../../support/outside.js';

// `npm run bench -- boards` holds every board and chip to this.
describe.skipIf(lacksFirmware())('`board: pico` charges no less than the emulator, nor half as much again', () => {
  const cases = Object.keys(JOBS).map((job, index) => [job, needsModule(job) ? ['enc28j60', 'w5500'][index % 2] : '']);

  test.each(cases)('%s %s', { timeout: 600_000 }, async (job, nic) => {
    const { model, emulator } = await costsOf(job, 'pico', nic);
    expect(model).toBeGreaterThanOrEqual(emulator);
    expect(model).toBeLessThanOrEqual(MOST_ABOVE * emulator);
  });
});

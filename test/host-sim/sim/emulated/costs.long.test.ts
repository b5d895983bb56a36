import { describe, expect, test } from 'vitest';
import { JOBS, MOST_ABOVE, costsOf, needsModule } from '../../../../bench/board-jobs.js';
import { lacksCompiler } from '../../../support/compiled.js';
import { lacksFirmware } from '../../../support/outside.js';

// `npm run bench -- boards` holds every board and chip to this.
describe.skipIf(lacksFirmware())('`board: pico` charges no less than the emulator, nor half as much again', () => {
  const cases = Object.keys(JOBS).map((job, index) => [job, needsModule(job) ? ['enc28j60', 'w5500'][index % 2] : '']);

  async function check(job, nic, native) {
    const { model, emulator } = await costsOf(job, 'pico', nic, native);
    expect(model).toBeGreaterThanOrEqual(emulator);
    expect(model).toBeLessThanOrEqual(MOST_ABOVE * emulator);
  }

  test.each(cases)('%s %s', { timeout: 600_000 }, (job, nic) => check(job, nic, false));

  test.skipIf(lacksCompiler()).each(cases.filter(([, nic]) => nic))('%s %s, native', (job, nic) =>
    check(job, nic, true),
  );
});

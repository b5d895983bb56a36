import { describe, expect, it } from 'vitest';
import { planOf } from '../../../host-sim/device/image-source.js';
import { buildImage } from '../../../host-sim/device/image.js';
import { runScript } from '../../../host-sim/device/interpreter.js';
import { estimateBlocks } from '../../../host-sim/device/memory.js';
import { lacksInterpreter } from '../../support/outside.js';

/** Runs the image from Storage, as a board does. `quit` lets the interpreter go although timers are armed. */
const MEASURE = `
  require('Storage').write('image', require('fs').readFileSync('image.js'));
  var before = process.memory().usage;
  eval(require('Storage').read('image'));
  setTimeout(function () {
    var memory = process.memory();
    print(JSON.stringify([memory.usage - before, memory.blocksize]));
    quit();
  }, 300);`;

describe.skipIf(lacksInterpreter())('the memory estimate', () => {
  it.each([
    { link: ['enc28j60'] },
    { link: ['w5500'] },
    { role: 'switch', link: ['enc28j60,w5500'] },
    { role: 'router', link: ['w5500,w5500'], ip: ['10.1.0.1/24,10.2.0.1/24'] },
    { link: ['enc28j60'], ip: ['dhcp'] },
    { role: 'sniffer', link: ['w5500'] },
  ])('is within 5 % of what the real interpreter holds for %j', async (options) => {
    const { target, code } = await buildImage({ board: 'pico', ...options });
    const { output } = await runScript(MEASURE, { files: { 'image.js': code } });
    const [measured, blockSize] = JSON.parse(output);
    const estimated = estimateBlocks(planOf(target), code, blockSize);
    expect(Math.abs(estimated / measured - 1)).toBeLessThan(0.05);
  });
});

import { readFileSync } from 'node:fs';
import { nodeResolve } from '@rollup/plugin-node-resolve';

const styleSheet = {
  name: 'style-sheet',
  generateBundle() {
    const source = readFileSync('host-sim/report/html/browser/viewer.css');
    this.emitFile({ type: 'asset', fileName: 'viewer.css', source });
  },
};

// The script and style that `sim --html` puts into its page. Board images are bundled by host-sim/bundle.
export default {
  input: '.cache/viewer/report/html/browser/main.js',
  output: { file: 'dist/viewer/viewer.js', format: 'iife' },
  plugins: [nodeResolve(), styleSheet],
  treeshake: { moduleSideEffects: false },
  onwarn(warning) {
    // d3's modules import each other in circles.
    if (warning.code !== 'CIRCULAR_DEPENDENCY') throw new Error(warning.message);
  },
};

import { defineConfig } from 'vitest/config';

const limits = { testTimeout: 180_000, hookTimeout: 180_000 };
const LONG = ['test/**/*.long.test.ts'];

export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: [
      { test: { name: 'quick', include: ['test/**/*.test.{js,ts}'], exclude: LONG, isolate: false, ...limits } },
      { test: { name: 'long', include: LONG, ...limits } },
    ],
  },
});

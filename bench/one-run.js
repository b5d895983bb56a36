// Runs one scenario in a process of its own, and prints its figures as JSON. The scenario comes on standard input.
import { readFileSync } from 'node:fs';
import { PerformanceObserver } from 'node:perf_hooks';
import { setTimeout } from 'node:timers/promises';
import { loadScenario } from '../dist/host-sim/toolchain/load/scenario.js';
import { Simulation } from '../dist/host-sim/sim/run/simulation.js';

const { scenario, options } = JSON.parse(readFileSync(0, 'utf8'));
const loading = performance.now();
const simulation = new Simulation(loadScenario(scenario), options);
const run = simulation.start();
const liveHeap = () => (globalThis.gc(), process.memoryUsage().heapUsed);
const loadSeconds = (performance.now() - loading) / 1000;
const heapBefore = liveHeap();

// As in the baseline, only the run itself is timed.
let collecting = 0;
const observer = new PerformanceObserver((list) => {
  for (const { startTime, duration } of list.getEntries()) if (startTime >= started) collecting += duration;
});
observer.observe({ entryTypes: ['gc'] });
const started = performance.now();
while (run.advance());
const ended = performance.now();
// The pauses are reported, and their records freed, only once the event loop has turned.
await setTimeout(100);
observer.disconnect();
const heapAfter = liveHeap();
const report = simulation.finish();

console.log(
  JSON.stringify({
    delivered: report.traffic.reduce((sum, item) => sum + item.delivered, 0),
    seconds: (ended - started) / 1000,
    loadSeconds,
    collectingShare: collecting / (ended - started),
    heapGrowth: heapAfter - heapBefore,
    peakMemory: process.resourceUsage().maxRSS * 1024,
  }),
);

import { execFileSync } from 'node:child_process';
import { createReadStream, createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect } from 'vitest';
import { Frame } from '../../../firmware/wire/frame.js';
import { createChip } from '../../../host-sim/models/chips/create.js';
import { seal } from '../../../host-sim/models/chips/frames.js';
import { Alarm, Engine } from '../../../host-sim/models/engine/engine.js';
import { Distributions } from '../../../host-sim/models/engine/seeds.js';
import { runPrinting } from '../../support/espruino.js';
import { scratchFolder } from '../../support/outside.js';

/** Gives the interpreter a Pico's SPI2 and pins, which lead to this process through two pipes, and a virtual clock. */
const prelude = (requests, replies) => `
  var toChip = E.openFile(${JSON.stringify(requests)}, 'w'), fromChip = E.openFile(${JSON.stringify(replies)}, 'r');
  var clock = 0, timers = {}, lastId = 0, hertz;
  var getTime = () => clock / 1000;
  var setTimeout = (run, delay) => (timers[++lastId] = { run: run, at: clock + Math.max(delay, 0.1) }, lastId);
  var clearTimeout = (id) => delete timers[id];
  ['B13', 'B14', 'B15', 'B10', 'A7'].forEach((name) => (global[name] = { name: name, set: () => {} }));
  var SPI2 = {
    setup: (options) => (hertz = options.baud),
    send: (data, select) => {
      var bytes = E.toUint8Array(data);
      clock += 0.2;
      toChip.write([clock, hertz, select.name, btoa(bytes)].join(' ') + '\\n');
      return E.toUint8Array(fromChip.read(bytes.length));
    },
    write: function () { SPI2.send(arguments.slice(0, -1), arguments[arguments.length - 1]); },
  };
  function runUntil(end) {
    for (;;) {
      var first = Object.keys(timers).sort((a, b) => timers[a].at - timers[b].at)[0], timer = first && timers[first];
      if (!timer || timer.at > end) return;
      delete timers[first];
      clock = Math.max(clock, timer.at);
      timer.run();
    }
  }`;

/** Chip models, by the pin that selects each, wired to the real interpreter. The test is at the far end of their cables. */
export class WiredBoard {
  engine = new Engine();
  modules = {};
  violations = [];
  time = 0;

  constructor(chips) {
    for (const [pin, name] of Object.entries(chips)) {
      const module = (this.modules[pin] = { sent: [] });
      const port = {
        attach: (client) => (module.socket = client),
        send: (frame) => module.sent.push(Buffer.from(frame.bytes.subarray(0, frame.size - 4))) > 0,
      };
      module.chip = createChip(name, {
        engine: this.engine,
        now: () => Math.max(this.time, this.engine.now),
        random: new Distributions([1, 0]),
        wire: { port, rate: 10e6, halfDuplex: null },
        interrupt() {},
        report: ({ severity, message }) => severity === 'violation' && this.violations.push(message),
      });
    }
  }

  /** A frame, in hex and without its FCS, will arrive at a module after so many milliseconds. */
  arrive(at, pin, hex) {
    const frame = new Frame(1522);
    const bytes = Buffer.from(hex.replace(/\s/g, ''), 'hex');
    frame.bytes.set(bytes);
    frame.size = bytes.length;
    seal(frame, 60);
    this.engine.at(new Alarm(() => this.modules[pin].socket.receive(frame)), at * 1e6);
  }

  /** Runs a script that may call `runUntil(milliseconds)`, and gives the JSON that it printed. */
  async run(script) {
    const [requests, replies] = ['requests', 'replies'].map((name) => join(scratchFolder(), name));
    execFileSync('mkfifo', [requests, replies]);
    // With both ends open here, neither side waits for the other to open.
    const output = createWriteStream(replies, { flags: 'r+' });
    createInterface({ input: createReadStream(requests) }).on('line', (line) => output.write(this.transfer(line)));
    try {
      return await runPrinting(`${prelude(requests, replies)}\n${script}`);
    } finally {
      output.close();
      expect([...this.violations]).toEqual([]);
    }
  }

  transfer(line) {
    const [milliseconds, hertz, pin, data] = line.split(' ');
    const { chip } = this.modules[pin];
    this.engine.runUntil(Math.round(milliseconds * 1e6));
    this.time = Math.max(this.time, this.engine.now);
    chip.select(Number(hertz), 0);
    const reply = Buffer.from(data, 'base64').map((byte) => ((this.time += 8e9 / hertz), chip.exchange(byte)));
    chip.deselect();
    return reply;
  }
}

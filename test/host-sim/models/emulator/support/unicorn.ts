// Runs the same job on Unicorn and on the core.
//
// A job is `{ isM4, flash, ram, runs }`. Each run starts from that RAM with its own `pc`, `r`, `s`, `flags` and `fpscr`,
// and lasts until it branches out of `from` to `to`, or has done `most` instructions.
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { hex } from '../../../../../host-sim/models/emulator/core/fault.js';
import { absent } from '../../../../support/outside.js';
import { bareCore } from './bare-core.js';

/** Debian's modules are seen by Debian's Python, which need not be the first on the path. */
const PYTHON = '/usr/bin/python3';
/** The core keeps no cumulative exception flags, and it acts as if the default NaN mode were on without showing it. */
const FPSCR_COMPARED = ~0x0200_009f;

export const lacksUnicorn = () => absent('python3-unicorn', spawnSync(PYTHON, ['-c', 'import unicorn']).status === 0);

export function runOnUnicorn({ flash, ram, ...rest }) {
  const input = JSON.stringify({ ...rest, flash: flash.toString('base64'), ram: ram.toString('base64') });
  const options = { input, encoding: 'utf8', maxBuffer: 1 << 28, timeout: 170_000 };
  return JSON.parse(execFileSync(PYTHON, [join(import.meta.dirname, 'oracle.py')], options));
}

export function runOnCore({ isM4, flash, ram, runs }) {
  const core = bareCore(isM4, flash, ram.length);
  const { nvic } = core;
  const memory = new Uint8Array(core.ram.buffer);
  // Random instructions put anything in the stack pointer.
  core.stackLimit = -Infinity;
  return runs.map(({ pc, r, s, flags, fpscr, from, to, most }) => {
    Object.assign(core, { pc, flags, fpscr, usesFpu: isM4, isExclusive: false, instructions: 0, cycles: 0 });
    memory.set(ram);
    core.r.set(r);
    core.s.set(s);
    nvic.setMasks(0, 0);
    let fault;
    try {
      while (core.pc >= from && core.pc < to && core.instructions < most) {
        core.deadline = core.cycles + 1;
        core.run();
      }
    } catch (error) {
      if (error.name !== 'EmulatorFault') throw error;
      fault = error;
    }
    return {
      fault,
      pc: core.pc,
      instructions: core.instructions,
      r: [...core.r.subarray(0, 15)],
      s: [...core.s.subarray(0, s.length)],
      flags: core.flags,
      fpscr: core.fpscr,
      primask: nvic.primask,
      basepri: nvic.basepri,
      ram: crc32(memory),
    };
  });
}

/** A line for each way in which the core's result is not Unicorn's. */
export function differences(ours, theirs) {
  const lines = [];
  const compare = (name, mask = -1, our = ours[name], their = theirs[name]) => {
    if ((our ^ their) & mask) lines.push(`${name} is ${hex(our)}, not ${hex(their)}`);
  };
  if (theirs.isThumb) {
    if (ours.fault) return [ours.fault.message];
    compare('pc');
    compare('instructions');
  } else if (!ours.fault?.reason.startsWith(`a branch to ${hex(theirs.pc)}`)) {
    lines.push(`no fault for leaving Thumb at ${hex(theirs.pc)}`);
  }
  // A Cortex-M has no two lowest bits in its stack pointer, but Unicorn has.
  theirs.r.forEach((value, number) => compare(`r${number}`, -1, ours.r[number], number === 13 ? value & ~3 : value));
  theirs.s.forEach((value, number) => compare(`s${number}`, -1, ours.s[number], value));
  compare('fpscr', FPSCR_COMPARED);
  for (const name of ['flags', 'primask', 'basepri', 'ram']) compare(name);
  return lines;
}

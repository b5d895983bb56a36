// The rules are those of the ARMv7-M manual's exception model. Unicorn has no NVIC to compare with.
import { describe, expect, test } from 'vitest';
import { STACK_TOP, boot } from './support/boot.js';
import { lacksCompiler } from './support/compiler.js';

const skips = lacksCompiler();
const notesOf = (assembly) => boot(assembly).run();

/** Handlers that show their interrupt's number. */
const handlers = (...numbers) => numbers.map((irq) => `irq${irq}: note ${irq}; bx lr`).join('\n');

describe.skipIf(skips)('priorities', () => {
  test('the most urgent goes first, and among equals the lowest number', () => {
    const notes = notesOf(`
      main: enable 0, 0x80; enable 1, 0x40; enable 2, 0x40; enable 3, 0x20
        cpsid i; pend 2; pend 0; pend 1; pend 3; cpsie i; isb; note 99; halt
      ${handlers(0, 1, 2, 3)}`);
    expect(notes).toEqual([3, 1, 2, 0, 99]);
  });

  test.each([
    ['a more urgent one preempts', 0x30, [10, 0, 11, 99]],
    ['an equal one waits', 0x40, [10, 11, 0, 99]],
    ['a less urgent one waits', 0x50, [10, 11, 0, 99]],
  ])('during a handler, %s', (_, priority, expected) => {
    const notes = notesOf(`
      main: enable 0, ${priority}; enable 1, 0x40; pend 1; note 99; halt
      irq1: note 10; pend 0; note 11; bx lr
      ${handlers(0)}`);
    expect(notes).toEqual(expected);
  });

  test('the bits of a priority that the chip lacks do not count', () => {
    const notes = notesOf(`
      main: enable 0, 0x40; enable 1, 0x4f; pend 1; halt
      irq1: pend 0; note 1; bx lr
      ${handlers(0)}`);
    expect(notes).toEqual([1, 0]);
  });

  test('the most urgent of all active handlers sets the bar, even if it is not the innermost', () => {
    const notes = notesOf(`
      main: enable 0, 0x80; enable 1, 0x60; enable 2, 0x40; pend 0; halt
      irq0: pend 1; note 0; bx lr
      irq1: put IPR, 0x20, strb; pend 2; note 1; bx lr
      ${handlers(2)}`);
    expect(notes).toEqual([1, 0, 2]);
  });

  test('SysTick has a priority of its own', () => {
    const withPriority = (priority) => `
      main: put SYSTICK_PRIORITY, ${priority}, strb; enable 0, 0x40
        cpsid i; tick 500; wfi; put SYST_CSR, 0; pend 0; cpsie i; halt
      systick: note 15; bx lr
      ${handlers(0)}`;
    expect(notesOf(withPriority(0x40))).toEqual([15, 0]);
    expect(notesOf(withPriority(0x50))).toEqual([0, 15]);
  });
});

describe.skipIf(skips)('masks', () => {
  test('a disabled interrupt stays pending until it is enabled or cleared', () => {
    const notes = notesOf(`
      main: pend 0; pend 1; put ICPR, 2; note 10; enable 0; enable 1; note 11; halt
      ${handlers(0, 1)}`);
    expect(notes).toEqual([10, 0, 11]);
  });

  test.each([
    ['CPS', 'cpsid i', 'cpsie i; isb'],
    ['MSR', 'set primask, 1', 'set primask, 0'],
  ])('PRIMASK by %s holds back even priority 0, and two requests make one call', (_, mask, unmask) => {
    const notes = notesOf(`
      main: enable 0; ${mask}; pend 0; pend 0; note 10; ${unmask}; note 11; halt
      ${handlers(0)}`);
    expect(notes).toEqual([10, 0, 11]);
  });

  test('BASEPRI holds back its own priority and the less urgent, and 0 nothing', () => {
    const notes = notesOf(`
      main: enable 0, 0x30; enable 1, 0x40; enable 2, 0xf0
        set basepri, 0x4f; put ISPR, 7; note 10
        set basepri_max, 0x50; set basepri_max, 0; note 11
        set basepri, 0x50; note 12
        set basepri, 0; note 13; halt
      ${handlers(0, 1, 2)}`);
    expect(notes).toEqual([0, 10, 11, 1, 12, 2, 13]);
  });
});

describe.skipIf(skips)("a peripheral's request", () => {
  function start() {
    const { chip, run } = boot(`main: enable 0; halt\n${handlers(0)}`);
    run();
    return { chip, run, set: (isHigh) => chip.core.nvic.setLevel(0, isHigh) };
  }

  test('calls the handler again for as long as it stays high', () => {
    const { chip, run, set } = start();
    let calls = 0;
    chip.external.write = () => set(++calls < 3);
    set(true);
    run();
    expect(calls).toBe(3);
  });

  test('is remembered if it falls before the handler starts', () => {
    const { run, set } = start();
    set(true);
    set(false);
    expect(run()).toEqual([0]);
  });

  test('calls the handler once more if it pulses during it', () => {
    const { chip, run, set } = start();
    let calls = 0;
    chip.external.write = () => (++calls === 1 ? [false, true, false] : []).forEach(set);
    set(true);
    run();
    expect(calls).toBe(2);
  });

  test('cannot be cleared in the NVIC while it is high', () => {
    const { chip, run } = boot('main: put ICPR, 3; ldr r0, =ISPR; ldr r1, [r0]; show r1; halt');
    chip.core.nvic.setLevel(0, true);
    chip.core.nvic.setLevel(1, true);
    chip.core.nvic.setLevel(1, false);
    expect(run()).toEqual([1]);
  });
});

describe.skipIf(skips)('entry and return', () => {
  /** Lets in interrupt 0 just before the label `back`, with no register changed. */
  const interrupted = (before) => `main: enable 0; cpsid i; pend 0; ${before}; cpsie i; back:`;
  const showStack = (words) => words.map((word) => `ldr r1, [sp, #${4 * word}]; show r1`).join('\n');

  test('the frame holds r0 to r3, r12, LR, the PC and the status, and all come back', () => {
    const fill = ['r0', 'r1', 'r2', 'r3', 'r12', 'lr'].map((register, index) => `mov ${register}, #${10 + index}`);
    const { chip, run, symbols } = boot(`
      ${interrupted(`set apsr_nzcvqg, 0xa8050000; ${fill.join('; ')}`)} halt
      irq0: ${showStack([0, 1, 2, 3, 4, 5, 6, 7])}
        ldr r2, =0x500a0000; msr apsr_nzcvqg, r2; mov r3, r2; mov r12, r2; bx lr`);
    expect(run()).toEqual([10, 11, 12, 13, 14, 15, symbols.back, 0xa905_0000]);
    const { r, flags } = chip.core;
    expect([r[0], r[1], r[2], r[3], r[12], r[14], r[13]]).toEqual([10, 11, 12, 13, 14, 15, STACK_TOP]);
    expect(flags >>> 0).toBe(0xa805_0000);
  });

  test.each([
    [0, 32, 0],
    [4, 40, 0x200],
  ])('with %i bytes on the stack, the frame starts %i down, on eight bytes', (used, depth, padded) => {
    const notes = notesOf(`
      ${interrupted(`sub sp, #${used}`)} show sp; halt
      irq0: show sp; ldr r1, [sp, #28]; and r1, #0x200; show r1; bx lr`);
    expect(notes).toEqual([STACK_TOP - depth, padded, STACK_TOP - used]);
  });

  test('LR says what was interrupted, IPSR what runs, and the frame what ran', () => {
    const state = 'show lr; mrs r1, ipsr; show r1; ldrb r1, [sp, #28]; show r1';
    const notes = notesOf(`
      main: enable 0, 0x20; enable 1, 0x10; pend 0; mrs r1, ipsr; show r1; halt
      irq0: pend 1; ${state}; bx lr
      irq1: ${state}; bx lr`);
    expect(notes).toEqual([0xffff_fff1, 17, 16, 0xffff_fff9, 16, 0, 0]);
  });

  test.each(['pop {pc}', 'pop {r8, pc}', 'ldr pc, [sp], #4'])('%s returns too', (instruction) => {
    const push = instruction.includes('r8') ? 'push {r8, lr}' : 'push {lr}';
    expect(notesOf(`${interrupted('')} show sp; halt\nirq0: ${push}; note 0; ${instruction}`)).toEqual([0, STACK_TOP]);
  });

  test('a handler can change where it returns to', () => {
    const notes = notesOf(`
      ${interrupted('')} note 1; halt
      other: note 2; halt
      irq0: ldr r0, =other; str r0, [sp, #24]; bx lr`);
    expect(notes).toEqual([2]);
  });

  test('an exception between LDREX and STREX makes the store fail', () => {
    const notes = notesOf(`
      ${interrupted('ldr r2, =0x20000000; ldrex r3, [r2]')} strex r1, r3, [r2]; show r1; halt
      irq0: strex r1, r3, [r2]; show r1; ldrex r3, [r2]; bx lr`);
    expect(notes).toEqual([1, 1]);
  });

  test.each([
    [0, 104],
    [4, 112],
  ])('with the FPU in use and %i bytes on the stack, the frame has s0 to s15 and FPSCR', (used, depth) => {
    const control = 'mrs r1, control; show r1';
    const notes = notesOf(`
      ${interrupted(`sub sp, #${used}; vmov.f32 s0, #1.0; vmov.f32 s15, #2.0; vmov.f32 s16, #1.0; vcmp.f32 s0, s15`)}
        show sp; ${control}; vmov r1, s0; show r1; vmov r1, s15; show r1; vmov r1, s16; show r1
        vmrs r1, fpscr; show r1; halt
      irq0: show lr; show sp; ${control}
        vmov.f32 s0, #4.0; vmov.f32 s15, #4.0; vmov.f32 s16, #4.0; vcmp.f32 s0, s15
        ${showStack([8, 23, 24])}; bx lr`);
    const [one, two, four, less] = [0x3f80_0000, 0x4000_0000, 0x4080_0000, 0x8000_0000];
    expect(notes.slice(0, 6)).toEqual([0xffff_ffe9, STACK_TOP - depth, 0, one, two, less]);
    expect(notes.slice(6)).toEqual([STACK_TOP - used, 4, one, two, four, less]);
  });

  test('a handler that alone uses the FPU leaves no floating-point context behind', () => {
    const notes = notesOf(`
      main: enable 0, 0x20; enable 1, 0x10; pend 0; mrs r1, control; show r1; halt
      irq0: vmov.f32 s0, #1.0; pend 1; show lr; bx lr
      irq1: show lr; bx lr`);
    expect(notes).toEqual([0xffff_ffe1, 0xffff_fff9, 0]);
  });

  test('a handler may be preempted at any point, its return included', () => {
    const { run } = boot(`
      main: enable 0, 0x80; tick 101; mov r4, #1000
      1: pend 0; subs r4, #1; bne 1b
        put SYST_CSR, 0; show r5; show sp; show r6; halt
      irq0: adds r5, #1; bx lr
      systick: cmp lr, #-15; it eq; addeq r6, #1; bx lr`);
    const [calls, sp, preemptions] = run(200_000);
    expect([calls, sp]).toEqual([1000, STACK_TOP]);
    expect(preemptions).toBeGreaterThan(20);
  });

  test('a loop with IT blocks and floats gives the same, however often it is interrupted', () => {
    const loop = (start) => `
      main: ${start}; mov r4, #2000; movs r2, #1; movs r3, #0; vmov.f32 s0, #1.0; vmov.f32 s1, #0.5
      1: .rept 5
          adcs r2, r2, r2, ror #7; itte mi; eormi r3, r2; vaddmi.f32 s0, s0, s1; addpl r3, #3
        .endr
        subs r4, #1; bne 1b
        show r3; vmov r1, s0; show r1; show r5; put SYST_CSR, 0; halt
      systick: adds r5, #1; movs r2, #0; movs r3, #0; vmov s0, s1, r2, r3; bx lr`;
    const [quiet, busy] = ['', 'tick 97'].map((start) => boot(loop(start)).run(1_000_000));
    expect(busy.slice(0, 2)).toEqual(quiet.slice(0, 2));
    expect(busy[2]).toBeGreaterThan(500);
  });
});

describe.skipIf(skips)('WFI', () => {
  test.each([
    ['runs the handler, and goes on', 'enable 0', [0, 10]],
    ['goes on without the handler under PRIMASK', 'enable 0; cpsid i', [10]],
    ['sleeps on under BASEPRI', 'enable 0, 0x40; set basepri, 0x40', []],
    ['sleeps on if it is disabled', '', []],
  ])('sleeps, and at an interrupt %s', (_, before, expected) => {
    const { chip, run } = boot(`main: ${before}; wfi; note 10; b .\n${handlers(0)}`);
    expect(run(10_000)).toEqual([]);
    expect(chip.timeAsleep / chip.cycleTime).toBeGreaterThan(9900);
    chip.core.nvic.pend(16);
    expect(run()).toEqual(expected);
  });

  test('does not sleep while PRIMASK holds an interrupt back', () => {
    expect(notesOf(`main: enable 0; cpsid i; pend 0; wfi; note 10; cpsie i; halt\n${handlers(0)}`)).toEqual([10, 0]);
  });

  test('is the only hint that sleeps', () => {
    expect(notesOf('main: yield; sev; wfe; yield.w; sev.w; wfe.w; note 1; wfi.w; note 2')).toEqual([1]);
  });
});

describe.skipIf(skips)('SysTick', () => {
  const ticking = (control, idle) => boot(`main: tick 1000, ${control}; ${idle}\nsystick: note 0; bx lr`);

  test.each([
    ['every cycle', 7, 1000],
    ['every eighth', 3, 8000],
  ])('counting %s, has a period of the reload value plus one', (_, control, period) => {
    const { run, times } = ticking(control, 'halt');
    run(10.5 * period);
    expect(times.slice(1).map((time, index) => time - times[index])).toEqual(Array(9).fill(period));
  });

  test('does not drift while the core is busy', () => {
    const { run, times } = ticking(7, '1: udiv r2, r2, r2; b 1b');
    run(500_500);
    expect(times).toHaveLength(500);
    expect(Math.abs(times[499] - times[0] - 499_000)).toBeLessThan(12);
  });

  test('COUNTFLAG tells once that the counter has reached 0', () => {
    const poll = 'ldr r0, =SYST_CSR; 1: ldr r1, [r0]; lsrs r1, #17; bcc 1b; ldr r1, [r0]; show r1; halt';
    expect(ticking(5, poll).run()).toEqual([5]);
  });

  test('does not interrupt without TICKINT', () => {
    expect(ticking(5, 'note 1; halt').run()).toEqual([1]);
  });
});

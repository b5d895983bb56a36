import { describe, expect, test } from 'vitest';
import { EmulatorFault, hex } from '../../../../host-sim/models/emulator/core/fault.js';
import { boot, crash } from './support/boot.js';
import { lacksCompiler } from './support/compiler.js';

const skips = lacksCompiler();

/** The fault must give the reason, and the address of the label `here`. */
function expectFault(assembly, reason) {
  const { fault, symbols } = crash(assembly);
  expect(fault).toBeInstanceOf(EmulatorFault);
  expect(fault.reason).toContain(reason);
  expect(fault.address).toBe(symbols.here);
  expect(fault.message).toContain(hex(symbols.here));
}

describe.skipIf(skips)('an unaligned address', () => {
  test.each([
    ['ldm r1!, {r2, r3}', 0x102],
    ['stm r1!, {r2, r3}', 0x102],
    ['ldmdb r1, {r2, r8}', 0xfa],
    ['stmdb r1!, {r2, r8}', 0xfa],
    ['ldrd r2, r3, [r1, #8]', 0x10a],
    ['strd r2, r3, [r1], #8', 0x102],
    ['ldrex r2, [r1, #4]', 0x106],
    ['strex r2, r3, [r1]', 0x102],
    ['vldr s0, [r1, #-4]', 0xfe],
    ['vstr d0, [r1]', 0x102],
    ['vldm r1, {s0-s3}', 0x102],
  ])('faults in %s', (instruction, offset) => {
    for (const more of [-1, 0]) {
      const assembly = `main: ldr r1, =${0x2000_0102 + more}; here: ${instruction}; halt`;
      expectFault(assembly, `an unaligned access to ${hex(0x2000_0000 + offset + more)}`);
    }
  });

  test('faults in LDREXH only if it is odd', () => {
    expectFault('main: ldr r1, =0x20000102; ldrexh r2, [r1]; adds r1, #1; here: ldrexh r2, [r1]', '0x20000103');
  });

  test('is fine for single loads and stores, in RAM and in flash', () => {
    const { run } = boot(`
      main: ldr r2, =0x20000100; ldr r3, =0x84332211; str r3, [r2, #1]; strh r3, [r2, #5]
        ldr r1, [r2, #3]; show r1; ldrh r1, [r2, #1]; show r1; ldrsh r1, [r2, #3]; show r1
        ldr r2, =bytes; ldr r1, [r2, #1]; show r1; halt
      .align 2; bytes: .byte 1, 2, 3, 4, 5, 6`);
    expect(run()).toEqual([0x2211_8433, 0x2211, 0xffff_8433, 0x0504_0302]);
  });
});

describe.skipIf(skips)('a fault names the address of', () => {
  const inHandler = (code) => `main: enable 0; pend 0; halt\nirq0: ${code}`;
  /** The variables end where RAM was last written when SysTick starts. */
  const withVariables = 'put 0x2000effc, 0; tick 0x1000000';
  const interruptWithSp = (sp) => `enable 0; cpsid i; pend 0; set msp, ${sp}; cpsie i; here: halt; irq0: bx lr`;

  test.each([
    ['a read of an unmodelled register', 'ldr r0, =0x40006400; here: ldr r1, [r0]', 'a read of 0x40006400'],
    ['a write to one', 'ldr r0, =0xe000ed94; here: strb r1, [r0]', 'a write to 0xe000ed94'],
    ['a read across the end of RAM', 'ldr r0, =0x20017ffd; here: ldr r1, [r0]', 'a read of 0x20017ffd'],
    ['a write across it', 'ldr r0, =0x20017fff; here: strh r1, [r0]', 'a write to 0x20017fff'],
    ['a jump into nothing', '.equ here, 0x30000000; ldr pc, =here + 1', 'no code at 0x30000000'],
    ['a jump to the system region', '.equ here, 0xe0000000; ldr pc, =here + 1', 'no code at 0xe0000000'],
    ['a jump into erased flash', '.equ here, 0x8000; ldr pc, =here + 1', '0xffffffff is undefined'],
    ['a call of a null pointer', 'movs r0, #0; here: blx r0', 'a branch to 0x00000000'],
    ['an undefined instruction', 'nop; here: udf #7', '0xde07 is undefined'],
    ['a wide one', 'nop; here: udf.w #7', '0xf7f0a007 is undefined'],
    ['one in an IT block, if it runs', 'cmp r0, r0; ite ne; udfne #1; here: udfeq #2', '0xde02 is undefined'],
    ['a supervisor call', 'nop; here: svc #5', 'the supervisor call 5'],
    ['subpriorities', 'ldr r0, =0xe000ed0c; ldr r1, =0x05fa0500; here: str r1, [r0]', 'subpriorities'],
    ['a rounding mode', 'mov r0, #0x400000; here: vmsr fpscr, r0', 'the floating-point mode 0x00400000'],
    ['a switch to the process stack', 'movs r0, #2; here: msr control, r0', 'special register 20'],
    ['a recursion into the variables', `${withVariables}; here: push {r4, lr}; bl here`, 'overflowed to 0x2000edf8'],
    ['a frame too large', `${withVariables}; here: sub sp, #0x2000`, 'overflowed to 0x2000e000'],
    ['a recursion out of RAM', 'here: push {r4, lr}; bl here', '0x1ffffff8'],
    ["an exception's frame under RAM", interruptWithSp(0x2000_0010), 'overflowed to 0x1ffffff0'],
    ["an exception's frame above RAM", interruptWithSp(0x2002_0000), '0x2001ffe0'],
    ['an exception return with no exception', 'ldr r0, =0xfffffff9; here: bx r0', 'a wrong return'],
  ])('%s', (_, code, reason) => expectFault(`main: ${code}; halt`, reason));

  test.each([
    ['the process stack', 0xffff_fffd],
    ['a handler that is not there', 0xffff_fff1],
    ['a reserved place', 0xffff_fffb],
  ])('an exception return to %s', (_, code) => {
    expectFault(inHandler(`ldr r0, =${code}; here: bx r0`), `a wrong return from an exception, ${hex(code)}`);
  });

  test('an exception return to the thread from a nested handler', () => {
    const nested = 'enable 1; put IPR, 0x80, strb; pend 1; bx lr\nirq1: ldr r0, =0xfffffff9; here: bx r0';
    expectFault(inHandler(nested), 'a wrong return from an exception, 0xfffffff9');
  });
});

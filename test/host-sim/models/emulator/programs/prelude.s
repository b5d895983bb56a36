@ Comes before a test's own assembly, which has `main` and any of the handlers. The macros use r0 and r1.
.syntax unified
.thumb

.equ STACK_TOP, 0x20010000
.equ NOTES, 0x60000000
.equ SYST_CSR, 0xe000e010
.equ SYST_RVR, 0xe000e014
.equ ISER, 0xe000e100
.equ ISPR, 0xe000e200
.equ ICPR, 0xe000e280
.equ IPR, 0xe000e400
.equ SYSTICK_PRIORITY, 0xe000ed23

.weak systick, irq0, irq1, irq2, irq3
.word STACK_TOP, main + 1
.fill 13, 4, 0
.word systick + 1, irq0 + 1, irq1 + 1, irq2 + 1, irq3 + 1

@ The barriers let an interrupt that is now due come before the next instruction.
.macro put address, value, store=str
  ldr r0, =\address
  ldr r1, =\value
  \store r1, [r0]
  dsb
  isb
.endm

.macro enable irq, priority=0
  put IPR+\irq, \priority, strb
  put ISER, 1<<\irq
.endm

.macro pend irq
  put ISPR, 1<<\irq
.endm

@ Interrupts every so many ticks. Control 7 counts cycles, and 3 every eighth.
.macro tick period, control=7
  put SYST_RVR, \period-1
  put SYST_CSR, \control
.endm

@ Writes a special register.
.macro set special, value
  ldr r0, =\value
  msr \special, r0
  isb
.endm

@ Hands the test a register, and `note` a constant.
.macro show register
  mov r0, #NOTES
  str \register, [r0]
.endm

.macro note value
  ldr r1, =\value
  show r1
.endm

.macro halt
  9: wfi
  b 9b
.endm

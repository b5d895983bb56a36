#include "common.h"

enum { ADDS_R0 = 0x3000, LSLS_R0_1 = 0x0040, NOP = 0xbf00, BX_LR = 0x4770 };

volatile uint16_t code[40];

static uint32_t call(unsigned at, uint32_t argument) {
  __asm__ volatile("dsb; isb" ::: "memory");
  return ((uint32_t(*)(uint32_t))((uintptr_t)&code[at] | 1))(argument);
}

/* Changes each instruction of a routine in turn, after it has run. The routine is longer than one block of the core's. */
uint32_t rewritten(void) {
  const unsigned last = COUNT(code) - 1;
  uint32_t sum = 0;
  for (unsigned at = 0; at < last; at++) code[at] = NOP;
  code[last] = BX_LR;
  for (unsigned at = 0; at < last; at++) {
    code[at] = ADDS_R0 | 1;
    sum = call(0, sum);
    /* Only one byte changes. */
    code[at] = ADDS_R0 | 2;
    sum = call(at, sum);
  }
  code[0] = LSLS_R0_1;
  code[1] = BX_LR;
  return call(0, sum);
}

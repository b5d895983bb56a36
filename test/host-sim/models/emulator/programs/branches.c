#include <setjmp.h>
#include "common.h"

volatile uint32_t cells[4];

#define FOUR(code) code code code code
#define STIR cells[0] += cells[1] ^ cells[2], cells[1] -= cells[3] >> 3;

/* With LONG_CASE, the offsets no longer fit in a table of bytes. */
#define SWITCH(name, LONG_CASE)                               \
  __attribute__((noinline)) static void name(uint32_t word) { \
    switch (word % 9) {                                       \
      case 0: LONG_CASE break;                                \
      case 1: cells[1] ^= word; break;                        \
      case 2: cells[2] -= word; /* Falls through. */          \
      case 3: cells[3] += cells[2]; break;                    \
      case 4: cells[0] *= word | 1; break;                    \
      case 5: cells[1] >>= 1; break;                          \
      case 7: cells[2] = ~cells[0]; break;                    \
      default: cells[3]++;                                    \
    }                                                         \
  }
SWITCH(near, STIR)
SWITCH(far, FOUR(FOUR(STIR STIR)))

static unsigned ackermann(unsigned m, unsigned n) {
  return !m ? n + 1 : ackermann(m - 1, n ? ackermann(m, n - 1) : 1);
}

static jmp_buf surface;

static void dive(unsigned depth) {
  volatile char room[depth + 1];
  room[depth] = depth;
  if (depth == cells[0] % 8 + 20) longjmp(surface, 1);
  if (depth < 99) dive(depth + 1);
  cells[0] = room[depth];
}

unsigned branches(void) {
  static void (*const steps[])(uint32_t) = {near, far};
  for (int i = 0; i < 150; i++) steps[draw() & 1](draw());
  if (!setjmp(surface)) dive(0);
  volatile unsigned m = 2, n = 9;
  return ackermann(m, n);
}

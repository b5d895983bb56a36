/* Each program is one function. It leaves its results in RAM, where the compiler cannot drop them. */
#include <stdint.h>

#define COUNT(array) (sizeof(array) / sizeof(array)[0])

/* Its state is volatile, so that nothing is worked out at compile time. */
static inline uint32_t draw(void) {
  static volatile uint32_t state = 1;
  uint32_t next = state = state * 2654435761u + 12345;
  return next ^ next >> 15;
}

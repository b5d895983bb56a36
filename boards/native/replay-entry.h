/* How the verifier calls compiled code. It comes last. */

#include "entry.h"

/* The verifier starts the core here, with the command and the state's address in its first two registers. */
__asm__(".pushsection .start, \"ax\"\n"
        "  bl enter\n"
        "  svc 0\n"
        "1: b 1b\n"
        ".popsection\n");

static i64 *input_values(void) { return (i64 *)(STATE + STATE_SIZE); }

/* Start-up takes its two unknown numbers as an input would. */
__attribute__((used)) static i32 dispatch(i32 is_start_up) {
  if (!is_start_up) return program_input();
  unpack_state();
  return program_identify(inputValue(0), inputValue(1));
}

__attribute__((used)) static i32 stopped(void) { return RESULT_STOPPED; }

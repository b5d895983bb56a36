/* Under `verify`, compiled code reaches the verifier by supervisor calls. Their numbers are in replay-calls.ts. */

/* The verifier reads the values, and may leave its answer in their place. */
#define REQUEST(number, values) \
  do { \
    register void *pointer __asm__("r0") = (values); \
    __asm__ volatile("svc %1" : : "r"(pointer), "i"(number) : "memory"); \
  } while (0)

/* The values of the input that is being taken follow the state, whose size is not known here. */
static i64 *input_values(void);

SHARED i64 call_host(i64 *values) {
  REQUEST(REQUEST_CALL_HOST, values);
  return values[0];
}
#define callHost(...) call_host((i64[7]){__VA_ARGS__})

SHARED void showFrame(u8 *bytes, i32 size) {
  i32 values[] = {(i32)bytes, BYTE_LENGTH(bytes), size};
  REQUEST(REQUEST_SHOW_FRAME, values);
}

SHARED int takeInput(u8 *bytes) {
  i32 values[] = {(i32)bytes, BYTE_LENGTH(bytes), (i32)input_values()};
  REQUEST(REQUEST_TAKE_INPUT, values);
  return values[0];
}

INLINE i64 inputValue(u32 index) { return input_values()[index]; }

/* GCC clears an array by calling this. */
__attribute__((used, optimize("no-tree-loop-distribute-patterns"))) void *memset(void *to, int byte, __SIZE_TYPE__ count) {
  for (u8 *next = to; count--;) *next++ = byte;
  return to;
}

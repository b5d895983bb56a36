/* What all compiled code needs: its types, its checks, and JavaScript's arithmetic where C's differs. */

typedef unsigned char u8;
typedef signed char i8;
typedef unsigned short u16;
typedef short i16;
typedef unsigned u32;
typedef int i32;
typedef unsigned long long u64;
/* Espruino aligns its memory to four bytes only. */
typedef long long i64 __attribute__((aligned(4)));
typedef double f64 __attribute__((aligned(4)));
typedef u8 *ref;

/* Every object is at an offset from here, and null is at offset 0. The word there keeps the caller's stack pointer. */
register ref STATE __asm__("r6");

#define AT(type, address) (*(type *)(address))
#define UNALIGNED(type, address) (((struct __attribute__((packed)) { type value; } *)(address))->value)
#define BYTE_LENGTH(array) AT(u32, (array) - 4)

#define INLINE static inline __attribute__((always_inline))
#define SHARED static __attribute__((noinline, unused))

/* Returns from the outermost call, through `stopped`. */
__attribute__((noreturn, visibility("hidden"))) void stop(void);
#define CHECK(condition) (__builtin_expect(!(condition), 0) ? stop() : (void)0)

/* For a loop that does not count up to a limit, and for a function that may call itself. */
#define MOST_PASSES (1 << 20)
#define CHECK_STACK() CHECK(AT(u32, STATE) - stack_pointer() < MOST_RECURSION)

INLINE u32 stack_pointer(void) {
  u32 value;
  __asm__ volatile("mov %0, sp" : "=r"(value));
  return value;
}

/* In a 64-bit integer, these stand for null or undefined, and for infinity. */
#define NONE (-0x7fffffffffffffffLL - 1)
#define INFINITE (1LL << 62)
/* A double holds every whole number up to here. */
#define EXACT (1LL << 53)

INLINE i64 or_zero(i64 value) { return value == NONE ? 0 : value; }
INLINE i64 defined(i64 value) { return CHECK(value != NONE), value; }
INLINE i32 divisor(i32 value) { return CHECK(value), value; }
INLINE int is_infinite(i64 value) { return value == INFINITE || value == -INFINITE; }

/* Rounds to the nearest number that a double can hold, and a tie to the even one. */
SHARED i64 as_double(i64 value) {
  u32 high = (value ^ (value >> 63)) >> 53;
  if (!high) return value;
  u32 unit = 1 << (32 - __builtin_clz(high));
  u32 is_odd = ((u32)value & unit) != 0;
  return (value + (i32)(unit / 2 - 1 + is_odd)) & -(i32)unit;
}

/* A sum whose terms may be infinite, or beyond what a double holds exactly. */
SHARED i64 huge_sum(i64 a, i64 b) {
  if (is_infinite(a) || is_infinite(b)) return CHECK(a != -b), is_infinite(a) ? a : b;
  i64 sum = as_double(a + b);
  return CHECK(sum > -INFINITE && sum < INFINITE), sum;
}

/* Long division, which is a tenth of the size of the C library's. The divisor is positive. */
SHARED i64 floor_quotient(i64 dividend, i64 by) {
  u64 left = dividend < 0 ? ~dividend : dividend, rest = 0;
  for (int bit = 0; bit < 64; bit++) {
    rest = rest << 1 | left >> 63;
    left <<= 1;
    if (rest >= (u64)by) rest -= by, left++;
  }
  return dividend < 0 ? ~left : left;
}

SHARED i64 remainder64(i64 dividend, i64 by) {
  CHECK(by && !is_infinite(dividend));
  i64 size = dividend < 0 ? -dividend : dividend, step = by < 0 ? -by : by;
  i64 rest = size - floor_quotient(size, step) * step;
  return dividend < 0 ? -rest : rest;
}

/* The rest is for fractions. It brings in the C library's floating point, which only some access protocols need. */

INLINE f64 to_double(i64 value) { return is_infinite(value) ? value * __builtin_inf() : value; }

SHARED i64 to_integer(f64 value) {
  if (__builtin_isinf(value)) return value < 0 ? -INFINITE : INFINITE;
  return CHECK(value > -INFINITE && value < INFINITE), value;
}

INLINE i32 to_int32(f64 value) { return to_integer(value); }
INLINE u64 to_index(f64 value) { return value == (f64)to_integer(value) ? to_integer(value) : -1; }

SHARED f64 floor_double(f64 value) {
  if (!(value > -EXACT && value < EXACT)) return value;
  f64 whole = (i64)value;
  return whole > value ? whole - 1 : whole;
}

INLINE f64 ceil_double(f64 value) { return -floor_double(-value); }

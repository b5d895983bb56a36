#include "common.h"

uint64_t wide[40][8];
struct {
  unsigned low : 3;
  int middle : 13;
  unsigned high : 11;
  int16_t clipped;
  uint32_t counted;
} narrow[40];

void integers(void) {
  int64_t sum = 0;
  for (unsigned i = 0; i < COUNT(wide); i++) {
    uint64_t a = (uint64_t)draw() << 32 | draw();
    uint64_t b = (a * draw() >> (draw() & 63)) | 1;
    wide[i][0] = a + b;
    wide[i][1] = a * b - sum;
    wide[i][2] = a / b;
    wide[i][3] = a % b;
    wide[i][4] = (int64_t)a / (int64_t)b;
    wide[i][5] = (int64_t)a >> (b >> 1 & 63) ^ a << i;
    wide[i][6] = __builtin_bswap64(a) + ((int64_t)a < (int64_t)b) + a / 1000;
    wide[i][7] = sum += (int64_t)(int16_t)a * (int32_t)b;

    int32_t value = (int32_t)a >> (i & 31);
    narrow[i].low = value % 7;
    narrow[i].middle = value / (int32_t)(i + 1);
    narrow[i].high = narrow[i].middle * narrow[i].low;
    narrow[i].clipped = value > 32767 ? 32767 : value < -32768 ? -32768 : value;
    narrow[i].counted = __builtin_clzll(b) << 16 | __builtin_ctz(value | 1 << 30) << 8 | __builtin_popcount(value);
  }
}

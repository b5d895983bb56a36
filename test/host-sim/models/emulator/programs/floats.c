#include <math.h>
#include "common.h"

float float_results[30][7];
int32_t float_wholes[30][3];

__attribute__((noinline)) static float polynomial(float x, int degree) {
  return degree ? polynomial(x, degree - 1) * x + 1.0f / degree : 0.5f;
}

void floats(void) {
  for (unsigned i = 0; i < COUNT(float_results); i++) {
    float a = (int32_t)draw() / 65536.0f, b = (float)draw() / 3e9f;
    float *result = float_results[i];
    result[0] = a * b - a;
    result[1] = -(a * b);
    result[2] = a / (i % 5);
    result[3] = sqrtf(fabsf(a));
    result[4] = a > 0 ? cosf(b) : expf(b);
    result[5] = polynomial(b, 4);
    result[6] = b * 1e-30f * 1e-12f;
    float_wholes[i][0] = a;
    float_wholes[i][1] = (uint32_t)(b * 1e9f);
    float_wholes[i][2] = (int32_t)(a * 256.0f) + (a <= b);
  }
}

#include <math.h>
#include "common.h"

double double_results[12][6];
int64_t double_wholes[12];

/* Neither processor has instructions for doubles. */
void doubles(void) {
  for (unsigned i = 0; i < COUNT(double_wholes); i++) {
    double a = (int32_t)draw() / 1e6, b = ldexp(draw(), (int)i * 100 - 1100);
    double *result = double_results[i];
    result[0] = a * b + a;
    result[1] = a / b - b;
    result[2] = sqrt(fabs(a));
    result[3] = sin(a);
    result[4] = a < b ? floor(a) : fmod(a, 7);
    result[5] = (float)a;
    double_wholes[i] = a * 1e9;
  }
}

#include <stdlib.h>
#include <string.h>
#include "common.h"

char words[24][41];
char joined[1024];
int32_t found[24][6];
int32_t numbers[60];

static int by_text(const void *a, const void *b) { return strcmp(a, b); }
static int by_value(const void *a, const void *b) { return *(const int32_t *)a - *(const int32_t *)b; }

/* The odd sizes put newlib's routines on every alignment. */
int library(void) {
  for (unsigned i = 0; i < COUNT(words); i++) {
    unsigned same = draw() % 20, length = same + 1 + draw() % 20;
    memset(words[i], '1', same);
    while (same < length) words[i][same++] = '0' + draw() % 10;
  }
  qsort(words, COUNT(words), sizeof words[0], by_text);
  for (unsigned i = 0; i < COUNT(words); i++) {
    strcat(joined, words[i]);
    found[i][0] = strlen(joined + i % 2);
    found[i][1] = (intptr_t)strchr(words[i], '7');
    found[i][2] = (intptr_t)memchr(words[i], '3', i);
    found[i][3] = (intptr_t)strstr(words[i], "12");
    found[i][4] = memcmp(words[i], words[0], i) + strncmp(words[i], joined, 30);
    found[i][5] = strtol(words[i] + 12, 0, 10);
  }
  for (unsigned i = 0; i < 8; i++) {
    memmove(joined + i, joined + 5, 90 + i);
    memcpy(joined + 700 + i, joined + 3 * i, 70 + 9 * i);
    strcpy(joined + 900 + 5 * i, words[i]);
  }

  for (unsigned i = 0; i < COUNT(numbers); i++) numbers[i] = (int32_t)draw() >> 8;
  qsort(numbers, COUNT(numbers), sizeof numbers[0], by_value);
  unsigned in_order = 1;
  while (in_order < COUNT(numbers) && numbers[in_order - 1] <= numbers[in_order]) in_order++;
  return in_order;
}

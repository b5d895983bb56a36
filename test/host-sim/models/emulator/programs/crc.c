#include "common.h"

uint32_t crc_table[256];
char crc_text[] = "123456789";

uint32_t crc(void) {
  for (unsigned byte = 0; byte < COUNT(crc_table); byte++) {
    uint32_t rest = byte;
    for (int bit = 0; bit < 8; bit++) rest = rest & 1 ? rest >> 1 ^ 0xedb88320 : rest >> 1;
    crc_table[byte] = rest;
  }
  uint32_t rest = ~0u;
  for (const char *at = crc_text; *at; at++) rest = crc_table[(rest ^ *at) & 255] ^ rest >> 8;
  return ~rest;
}

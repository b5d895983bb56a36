/* Work on many bytes. machine.d.ts says what each function does. */

INLINE void check(int condition) { CHECK(condition); }

SHARED u8 *checked_range(u8 *bytes, u32 offset, u32 count) {
  CHECK(offset <= BYTE_LENGTH(bytes) && count <= BYTE_LENGTH(bytes) - offset);
  return bytes + offset;
}

SHARED void moveBytes(u8 *to, u32 to_offset, u8 *from, u32 from_offset, u32 count) {
  to = checked_range(to, to_offset, count);
  from = checked_range(from, from_offset, count);
  if ((u32)(to - from) >= count) {
    for (; count >= 4; count -= 4, to += 4, from += 4) UNALIGNED(u32, to) = UNALIGNED(u32, from);
    while (count--) *to++ = *from++;
  } else {
    while (count--) to[count] = from[count];
  }
}

SHARED void fillBytes(u8 *bytes, u32 offset, u32 count, i32 byte) {
  for (bytes = checked_range(bytes, offset, count); count--;) *bytes++ = byte;
}

SHARED i32 sumBytes(u8 *bytes, u32 offset, u32 count) {
  u8 *next = checked_range(bytes, offset, count), *end = next + (count & ~3);
  /* So that a sum and a little more fit 31 bits. No frame is nearly so long. */
  CHECK(count <= 1 << 15);
  u32 sum = count & 2 ? UNALIGNED(u16, end) : 0;
  if (count & 1) sum += next[count - 1];
  for (; next != end; next += 4) sum += (UNALIGNED(u32, next) & 0xffff) + (UNALIGNED(u32, next) >> 16);
  return sum;
}

#define CRC_BIT(value) ((value) >> 1 ^ ((value) & 1 ? 0xedb88320 : 0))
#define CRC_NIBBLE(value) CRC_BIT(CRC_BIT(CRC_BIT(CRC_BIT(value##u))))

SHARED i32 crcBytes(u8 *bytes, u32 offset, u32 count) {
  static const u32 table[] = {
      CRC_NIBBLE(0), CRC_NIBBLE(1), CRC_NIBBLE(2),  CRC_NIBBLE(3),  CRC_NIBBLE(4),  CRC_NIBBLE(5),  CRC_NIBBLE(6),  CRC_NIBBLE(7),
      CRC_NIBBLE(8), CRC_NIBBLE(9), CRC_NIBBLE(10), CRC_NIBBLE(11), CRC_NIBBLE(12), CRC_NIBBLE(13), CRC_NIBBLE(14), CRC_NIBBLE(15),
  };
  u32 crc = ~0u;
  for (bytes = checked_range(bytes, offset, count); count--;) {
    crc ^= *bytes++;
    crc = crc >> 4 ^ table[crc & 15];
    crc = crc >> 4 ^ table[crc & 15];
  }
  return ~crc;
}

/* The nRF52832, by its product specification. No interrupt is ever held up, since Bluetooth's must not be. */

#define REGISTER(address) (*(volatile u32 *)(address))

#define GPIO_OUTSET REGISTER(0x50000508)
#define GPIO_OUTCLR REGISTER(0x5000050c)
#define GPIO_IN REGISTER(0x50000510)
#define GPIO_PIN_CNF(pin) REGISTER(0x50000700 + 4 * (pin))
#define CNF_SENSE (3 << 16)

#define SPI_READY REGISTER(0x40003108)
#define SPI_INTENSET REGISTER(0x40003304)
#define SPI_INTENCLR REGISTER(0x40003308)
#define SPI_ENABLE REGISTER(0x40003500)
#define SPI_RXD REGISTER(0x40003518)
#define SPI_TXD REGISTER(0x4000351c)
#define ENABLE_WITHOUT_DMA 1

/* RTC0 counts at 32,768 Hz. A tick's time is in 256ths of a nanosecond. */
#define TICK_TIME 7812500
INLINE u32 read_ticks(void) { return REGISTER(0x4000b504); }

/* Enough for a byte at the slowest clock. */
#define MOST_POLLS 4096

typedef struct {
  u32 spi_enable, spi_interrupts;
  /* Two bits for each of the chips' interrupt pins. */
  u64 senses;
} __attribute__((packed, aligned(4))) Saved;

INLINE int isLow(u32 pin) { return !(GPIO_IN >> pin & 1); }

INLINE void drive(u32 pin, int is_high) {
  if (is_high) GPIO_OUTSET = 1 << pin;
  else GPIO_OUTCLR = 1 << pin;
}

/* The peripheral changes its form only by way of being off. */
INLINE void enable_spi(u32 form) {
  SPI_ENABLE = 0;
  SPI_ENABLE = form;
}

/* Espruino uses the DMA form, which mishandles single bytes, and watches a pin by sensing its level. */
INLINE void take_hardware(Saved *saved) {
  *saved = (Saved){SPI_ENABLE, SPI_INTENSET, 0};
  SPI_INTENCLR = ~0u;
  enable_spi(ENABLE_WITHOUT_DMA);
  SPI_READY = 0;
  for (u32 pins = INTERRUPT_LINES; pins; pins &= pins - 1) {
    u32 pin = __builtin_ctz(pins), configuration = GPIO_PIN_CNF(pin);
    saved->senses |= (u64)(configuration >> 16 & 3) << 2 * pin;
    GPIO_PIN_CNF(pin) = configuration & ~CNF_SENSE;
  }
}

INLINE void give_back_hardware(const Saved *saved) {
  enable_spi(saved->spi_enable);
  SPI_INTENSET = saved->spi_interrupts;
  for (u32 pins = INTERRUPT_LINES; pins; pins &= pins - 1) {
    u32 pin = __builtin_ctz(pins);
    GPIO_PIN_CNF(pin) |= (saved->senses >> 2 * pin & 3) << 16;
  }
}

/* A byte is ready only once its last clock edge has gone. */
INLINE void await_idle(void) {}

/* Both ways have room for two bytes, so the clock never rests and nothing is lost. `to` moves on by `step` for each. */
SHARED void shift_bytes(const u8 *from, u8 *to, u32 step, u32 count) {
  if (count) SPI_TXD = *from++;
  while (count--) {
    if (count) SPI_TXD = *from++;
    for (u32 polls = MOST_POLLS; !SPI_READY;) CHECK(--polls);
    SPI_READY = 0;
    *to = SPI_RXD;
    to += step;
  }
}

/* The STM32F1 and STM32F4, by the reference manuals RM0008 and RM0368. */

#define REGISTER(address) (*(volatile u32 *)(address))

#if IS_F4
#define GPIO(pin) (0x40020000 + 0x400 * ((pin) >> 4))
#define GPIO_IDR 0x10
#define GPIO_BSRR 0x18
#define EXTI 0x40013c00
#else
#define GPIO(pin) (0x40010800 + 0x400 * ((pin) >> 4))
#define GPIO_IDR 0x08
#define GPIO_BSRR 0x10
#define EXTI 0x40010400
#endif
#define EXTI_IMR REGISTER(EXTI)
#define EXTI_PR REGISTER(EXTI + 0x14)

typedef volatile struct {
  u32 CR1, CR2, SR, DR;
} SpiRegisters;
#define SPI ((SpiRegisters *)(SPI_NUMBER == 1 ? 0x40013000 : SPI_NUMBER == 2 ? 0x40003800 : 0x40003c00))
#define CR2_RXNEIE (1 << 6)
#define SR_RXNE 1
#define SR_TXE 2
#define SR_BSY (1 << 7)

/* Espruino has SysTick count the core's cycles down from 2^24. A tick's time is in 256ths of a nanosecond. */
#define TICK_TIME (256000 / MEGAHERTZ)
INLINE u32 read_ticks(void) { return -REGISTER(0xe000e018); }

/* Enough for a byte at the slowest clock. */
#define MOST_POLLS 4096
/* Interrupts wait for no more than this many bytes, which is 28 microseconds on the slowest board. */
#define BURST 32

typedef struct {
  u32 spi_cr2, exti_imr, primask;
} Saved;

INLINE u32 read_primask(void) {
  u32 value;
  __asm__ volatile("mrs %0, primask" : "=r"(value));
  return value;
}

INLINE void write_primask(u32 value) { __asm__ volatile("msr primask, %0" : : "r"(value) : "memory"); }

INLINE int isLow(u32 pin) { return !(REGISTER(GPIO(pin) + GPIO_IDR) >> (pin & 15) & 1); }
INLINE void drive(u32 pin, int is_high) { REGISTER(GPIO(pin) + GPIO_BSRR) = (is_high ? 1 : 0x10000) << (pin & 15); }

/*
 * Espruino takes each received byte in an interrupt. Reading the data and then the status clears an overrun.
 * On an F1 its handler never clears a masked line, so an edge from just before the mask would interrupt for ever.
 */
INLINE void take_hardware(Saved *saved) {
  *saved = (Saved){SPI->CR2, EXTI_IMR, read_primask()};
  SPI->CR2 = saved->spi_cr2 & ~CR2_RXNEIE;
  write_primask(1);
  EXTI_IMR = saved->exti_imr & ~INTERRUPT_LINES;
  EXTI_PR = INTERRUPT_LINES;
  (void)SPI->DR;
  (void)SPI->SR;
  write_primask(saved->primask);
}

INLINE void give_back_hardware(const Saved *saved) {
  SPI->CR2 = saved->spi_cr2;
  EXTI_IMR = saved->exti_imr;
  write_primask(saved->primask);
}

INLINE void await(u32 flag, u32 wanted) {
  for (u32 polls = MOST_POLLS; (SPI->SR & flag) != wanted;) CHECK(--polls);
}

INLINE void await_idle(void) { await(SR_BSY, 0); }

/*
 * The next byte waits while one is shifted, so that the clock never rests. An interrupt meanwhile would lose a received
 * byte. `to` moves on by `step` for each.
 */
SHARED void shift_bytes(const u8 *from, u8 *to, u32 step, u32 count) {
  u32 primask = read_primask();
  while (count) {
    u32 left = count < BURST ? count : BURST;
    count -= left;
    write_primask(1);
    SPI->DR = *from++;
    do {
      if (--left) {
        await(SR_TXE, SR_TXE);
        SPI->DR = *from++;
      }
      await(SR_RXNE, SR_RXNE);
      *to = SPI->DR;
      to += step;
    } while (left);
    write_primask(primask);
  }
}

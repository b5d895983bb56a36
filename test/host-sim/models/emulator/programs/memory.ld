/* Variables are loaded where they live, so no program needs start-up code. */
SECTIONS {
  .text : { *(.text*) *(.rodata*) }
  .data 0x20000000 : { *(.data*) *(.bss*) *(COMMON) }
  /DISCARD/ : { *(.ARM.ex*) *(.eh_frame) }
}

/* The layout of an image, given FLASH and RAM. There is no heap. */
ENTRY(reset_handler)

SECTIONS {
  .text : {
    KEEP(*(.vectors.core))
    KEEP(*(.vectors.board))
    *(.text .text.* .rodata .rodata.*)
    . = ALIGN(8);
  } > FLASH

  .init_array : { KEEP(*(.preinit_array .init_array .init_array.*)) } > FLASH
  ASSERT(SIZEOF(.init_array) == 0, "the start-up code runs no static constructors")

  /* First in RAM, so that an overflow does not overwrite data. */
  .stack (NOLOAD) : {
    stack_start = .;
    . += 16K;
    stack_end = .;
  } > RAM

  .data : ALIGN(8) {
    data_start = .;
    *(.data .data.*)
    . = ALIGN(8);
    data_end = .;
  } > RAM AT > FLASH
  data_image = LOADADDR(.data);

  .bss (NOLOAD) : ALIGN(8) {
    bss_start = .;
    *(.bss .bss.* COMMON)
    . = ALIGN(8);
    bss_end = .;
  } > RAM

  /* Nothing throws, so nothing unwinds. */
  /DISCARD/ : { *(.ARM.exidx* .ARM.extab*) }
}

/* Arm's MPS2 boards: AN386 (Cortex-M4F) and AN500 (Cortex-M7). */
MEMORY {
  FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 4M
  RAM (rw)   : ORIGIN = 0x20000000, LENGTH = 4M
}

INCLUDE cortex-m/sections.ld

#!/usr/bin/env bash
# Builds the drop-in with the manual's Makefile, and runs the manual's program. Then links the same
# objects to the hash: drop_in.sh OBJECT_OF_THE_HASH...   routes.cmake sets CPU, BOARD and RUN.
source "$(dirname "$0")/../install/scratch.sh"

for file in Makefile main.c; do
  [[ $(<"$source/docs/firmware.md") == *"$(<"$source/examples/drop_in/$file")"* ]] ||
    fail "docs/firmware.md does not quote examples/drop_in/$file"
  cp "$source/examples/drop_in/$file" .
done
cmake -DTO=abut -P "$source/cmake/drop_in.cmake"

quietly make
rm firmware.elf
quietly make BOARD="$BOARD"
quietly $RUN firmware.elf
"$source/tests/firmware/lacks_symbols.sh" 'malloc|__cxa|_Unwind|__aeabi_d|dadd' firmware.elf

link() { quietly arm-none-eabi-g++ $CPU -O2 -Wl,--gc-sections $BOARD "$@"; }
link "$@" abut/*.o -o bits.elf
quietly $RUN bits.elf

# No sample need meet the fault in GCC's subtraction, so look for the calls that would.
relocations=$(arm-none-eabi-objdump -r abut/*.o)
[[ $relocations == *__wrap___aeabi_dsub* && ! $relocations =~ \ __aeabi_d(add|sub) ]] ||
  fail "the drop-in adds doubles without the correction"

link -x c - -o nothing.elf <<<'int main(void) { return 0; }'
"$source/tests/firmware/flash_limits.sh" nothing.elf drop-in firmware.elf 38912

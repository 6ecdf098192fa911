#!/bin/sh
# Runs an image and exits with its status: qemu.sh MACHINE IMAGE
# Time is counted in instructions, so every run is the same.
machine=$1 image=$2
set --
# The only machine with an ARMv6-M core is given the memory of an MPS2.
[ "$machine" != microbit ] ||
  set -- -global nrf51-soc.flash-size=0x400000 -global nrf51-soc.sram-size=0x400000
exec qemu-system-arm -M "$machine" "$@" -display none -monitor none -serial none -nic none \
  -semihosting -icount shift=6,sleep=off -kernel "$image"

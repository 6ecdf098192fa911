#!/bin/sh
# Runs an image and exits with its status: qemu.sh mps2-an386|mps2-an500 IMAGE
# Time is counted in instructions, so every run is the same.
exec qemu-system-arm -M "$1" -display none -monitor none -serial none -nic none -semihosting \
  -icount shift=6,sleep=off -kernel "$2"

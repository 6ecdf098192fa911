#!/usr/bin/env bash
# Builds the library's example with arduino-builder, and runs it under QEMU: arduino.sh ZIP
# Debian has no 32-bit Arduino core, so arduino/ is a least one, with the usual flags and macros.
source "$(dirname "$0")/scratch.sh"

mkdir -p libraries hardware/abut build
(cd libraries && cmake -E tar xf "$1")
cp -r "$source/tests/install/arduino" hardware/abut/arm
cp "$source"/platform/{print.c,cortex-m/startup.c,cortex-m/semihosting.c} hardware/abut/arm/cores/mps2

quietly arduino-builder -hardware /usr/share/arduino-builder -hardware hardware -tools /usr/bin \
  -libraries libraries -fqbn abut:arm:mps2 -prefs "abut.source=$source" -build-path "$scratch/build" \
  libraries/abut/examples/Landing/Landing.ino
"$source/platform/mps2/qemu.sh" mps2-an386 build/Landing.ino.elf 2>/dev/null >printed.txt

# The second foot pushes once it rises at less than half the speed at which the first falls.
diff - printed.txt <<'END'
solved 0.50 0.00
solved 0.50 0.00
solved 0.50 0.00
solved 0.67 0.33
solved 0.83 0.67
solved 1.00 1.00
END

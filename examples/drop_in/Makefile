CC    = arm-none-eabi-gcc
CXX   = arm-none-eabi-g++
CPU   = -mcpu=cortex-m4 -mfpu=fpv4-sp-d16 -mfloat-abi=hard
BOARD = --specs=nano.specs --specs=nosys.specs  # Add your start-up code and -T linker script.

CFLAGS   = $(CPU) -O2 -ffunction-sections -fdata-sections
CXXFLAGS = $(CFLAGS)

firmware.elf: main.o abut/abut_hot.o abut/abut_cold.o
	$(CC) $(CPU) -Wl,--gc-sections $^ $(BOARD) -lm -o $@

# Builds the sketches for an Uno without the Arduino IDE. On Debian or Ubuntu:
#   sudo apt install gcc-avr avr-libc arduino-core-avr
AVR ?= /usr/share/arduino/hardware/arduino/avr
BUILD ?= ../build/firmware

CORE := $(AVR)/cores/arduino
CORE_FILES := wiring.c wiring_digital.c hooks.c main.cpp HardwareSerial.cpp HardwareSerial0.cpp Print.cpp abi.cpp
# Debian's compiler lacks DECIMAL_DIG, which the core uses.
FLAGS := -mmcu=atmega328p -DF_CPU=16000000L -DDECIMAL_DIG=__DECIMAL_DIG__ -Os \
  -ffunction-sections -fdata-sections -I$(CORE) -I$(AVR)/variants/standard
CXX_FLAGS := $(FLAGS) -std=gnu++11 -fno-exceptions -fno-threadsafe-statics

all: $(BUILD)/emg_sampler.hex $(BUILD)/servo_hand.hex

$(BUILD)/%.c.o: $(CORE)/%.c | $(BUILD)
	avr-gcc $(FLAGS) -c $< -o $@

$(BUILD)/%.cpp.o: $(CORE)/%.cpp | $(BUILD)
	avr-g++ $(CXX_FLAGS) -c $< -o $@

vpath %.ino emg_sampler servo_hand
$(BUILD)/%.elf: %.ino $(CORE_FILES:%=$(BUILD)/%.o)
	avr-g++ $(CXX_FLAGS) -Wall -Wextra -Werror -Wl,--gc-sections -x c++ $< -x none $(filter %.o,$^) -o $@

$(BUILD)/%.hex: $(BUILD)/%.elf
	avr-objcopy -O ihex -R .eeprom $< $@

$(BUILD):
	mkdir -p $@

.PHONY: all
.SECONDARY:

# Builds the sketches without the Arduino IDE, for BOARD: uno, nano, mega or leonardo.
# On Debian or Ubuntu: sudo apt install gcc-avr avr-libc arduino-core-avr
# SKETCH is the folder of the one-board sketch. Name an exported one to build it with its plan.
BOARD ?= uno
SKETCH ?= one_board
AVR ?= /usr/share/arduino/hardware/arduino/avr
BUILD ?= ../build/firmware$(if $(filter-out uno,$(BOARD)),/$(BOARD))

uno := -mmcu=atmega328p -I$(AVR)/variants/standard
nano := -mmcu=atmega328p -I$(AVR)/variants/eightanaloginputs
mega := -mmcu=atmega2560 -I$(AVR)/variants/mega
leonardo := -mmcu=atmega32u4 -I$(AVR)/variants/leonardo -DUSB_VID=0x2341 -DUSB_PID=0x8036
ifeq ($($(BOARD)),)
  $(error BOARD must be uno, nano, mega or leonardo. Build for others in the Arduino IDE)
endif

CORE := $(AVR)/cores/arduino
CORE_FILES := wiring.c wiring_analog.c wiring_digital.c hooks.c main.cpp Print.cpp abi.cpp \
  $(if $(filter leonardo,$(BOARD)),CDC.cpp USBCore.cpp PluggableUSB.cpp,HardwareSerial.cpp HardwareSerial0.cpp)
# Debian's compiler lacks DECIMAL_DIG, which the core uses.
FLAGS := $($(BOARD)) -DF_CPU=16000000L -DDECIMAL_DIG=__DECIMAL_DIG__ -Os \
  -ffunction-sections -fdata-sections -I$(CORE)
CXX_FLAGS := $(FLAGS) -std=gnu++11 -fno-exceptions -fno-threadsafe-statics

WARNINGS := -Wall -Wextra -Werror
NAME := $(notdir $(abspath $(SKETCH)))

all: $(BUILD)/emg_sampler.hex $(BUILD)/servo_hand.hex $(if $(filter leonardo,$(BOARD)),,sketch)
sketch: $(BUILD)/$(NAME).hex

$(BUILD)/%.c.o: $(CORE)/%.c | $(BUILD)
	avr-gcc $(FLAGS) -c $< -o $@

$(BUILD)/%.cpp.o: $(CORE)/%.cpp | $(BUILD)
	avr-g++ $(CXX_FLAGS) -c $< -o $@

vpath %.ino emg_sampler servo_hand
$(BUILD)/%.elf: %.ino $(CORE_FILES:%=$(BUILD)/%.o)
	avr-g++ $(CXX_FLAGS) $(DEFINES) $(WARNINGS) -Wl,--gc-sections -x c++ $< -x none $(filter %.o,$^) -o $@

# As in the IDE, it is optimised as a whole. It drives the serial port itself.
$(BUILD)/$(NAME).elf: $(wildcard $(SKETCH)/*.* $(SKETCH)/src/*) \
    $(patsubst %,$(BUILD)/%.o,wiring.c wiring_digital.c hooks.c main.cpp)
	mkdir -p $(BUILD)/$(NAME).core && rm -f $(BUILD)/$(NAME).core/*.o
	$(if $(filter %.c,$^),cd $(BUILD)/$(NAME).core && \
	  avr-gcc $(FLAGS) -std=gnu11 -flto $(WARNINGS) -c $(abspath $(filter %.c,$^)))
	avr-g++ $(CXX_FLAGS) -flto $(WARNINGS) -Wl,--gc-sections -x c++ $(filter %.ino %.cpp,$^) \
	  -x none $(filter %.o,$^) $(if $(filter %.c,$^),$(BUILD)/$(NAME).core/*.o) -lm -o $@

$(BUILD)/%.hex: $(BUILD)/%.elf
	avr-objcopy -O ihex -R .eeprom $< $@

$(BUILD):
	mkdir -p $@

.PHONY: all sketch
.SECONDARY:

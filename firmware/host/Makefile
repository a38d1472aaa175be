# `make predict` builds a program that reads a plain CSV on stdin and prints the board's decisions.
CFLAGS ?= -O3 -fno-math-errno
WARNINGS := -std=c99 -Wall -Wextra -Wpedantic -Werror

predict: host/predict.c $(wildcard src/*.c src/*.h host/*.h)
	$(CC) $(WARNINGS) $(CFLAGS) -Isrc $(filter %.c,$^) -lm $(LDFLAGS) -o $@

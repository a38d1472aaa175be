// Reads a plain CSV of channels on stdin, and prints what `emg-prosthesis predict` prints.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emg.h"
#include "names.h"

enum { LONGEST_LINE = 8192, MOST_COLUMNS = 256, SKIPPED = -1 };

static int fail(long line, const char *problem) {
  fprintf(stderr, "error: line %ld: %s\n", line, problem);
  return 2;
}

// It ends the cell that begins at `*rest`, and moves `*rest` on to the next one or to NULL.
static char *next_cell(char **rest) {
  char *cell = *rest, *end = cell;
  for (bool quoted = false; *end && (quoted || *end != ','); end++) quoted ^= *end == '"';
  *rest = *end ? end + 1 : NULL;
  *end = 0;
  while (*cell == ' ' || *cell == '"') cell++;
  while (end > cell && strchr(" \"\r\n", end[-1])) *--end = 0;
  return cell;
}

static bool read_number(const char *cell, float *value) {
  char *end;
  *value = *cell ? strtof(cell, &end) : NAN;
  return !*cell || !*end;
}

// It finds each column's channel: by its name if they all have the model's, and else in order.
static int read_header(char *line, int *channel_of) {
  int columns = 0, channels = 0, named[MOST_COLUMNS];
  unsigned found = 0;
  for (char *rest = line; rest && columns < MOST_COLUMNS; columns++) {
    const char *name = next_cell(&rest);
    bool is_label = !strcmp(name, "time") || !strcmp(name, "gesture") || !strcmp(name, "repetition");
    channel_of[columns] = is_label ? SKIPPED : channels++;
    named[columns] = SKIPPED;
    for (int channel = 0; channel < EMG_CHANNELS; channel++) {
      if (strcmp(name, CHANNEL_NAMES[channel])) continue;
      named[columns] = channel;
      found |= 1u << channel;
    }
  }
  if (channels != EMG_CHANNELS) return 0;
  if (found == (1u << EMG_CHANNELS) - 1) memcpy(channel_of, named, columns * sizeof *named);
  return columns;
}

static bool read_row(char *line, const int *channel_of, int columns, float *sample) {
  char *rest = line;
  for (int column = 0; column < columns; column++) {
    if (!rest) return false;
    const char *cell = next_cell(&rest);
    if (channel_of[column] != SKIPPED && !read_number(cell, &sample[channel_of[column]])) return false;
  }
  return !rest;
}

// Several names are joined by +. A first one that a spreadsheet would run gets an apostrophe.
static void print_cell(const emg_name *names, int count) {
  bool quoted = false;
  for (int index = 0; index < count; index++) quoted |= strpbrk(NAMES[names[index]], ",\"") != NULL;
  fputs(quoted ? ",\"" : ",", stdout);
  if (NEEDS_APOSTROPHE[names[0]]) putchar('\'');
  for (int index = 0; index < count; index++) {
    if (index) putchar('+');
    for (const char *letter = NAMES[names[index]]; *letter; letter++) {
      if (*letter == '"') putchar('"');
      putchar(*letter);
    }
  }
  if (quoted) putchar('"');
}

static void print_decision(long sample, const emg_decision *decision) {
  const emg_plan *plan = &emg_exported_plan;
  emg_name gesture = decision->gesture == EMG_NOBODY ? plan->rest : decision->gesture;
  emg_name parts[EMG_MOST_PARTS] = {plan->rest};
  bool is_whole = decision->count && decision->count == plan->part_counts[gesture];
  float speed = 0;
  for (int index = 0; index < decision->count; index++) {
    parts[index] = decision->movements[index].name;
    is_whole = is_whole && parts[index] == plan->parts[gesture][index];
    speed = emg_max(speed, decision->movements[index].speed);
  }
  printf("%ld", sample);
  print_cell(&gesture, 1);
  if (is_whole) print_cell(&gesture, 1);
  else print_cell(parts, decision->count ? decision->count : 1);
  printf(",%.4f,%.4f\n", (double)decision->confidence, (double)speed);
}

int main(void) {
  static emg_core core;
  static char line[LONGEST_LINE];
  int channel_of[MOST_COLUMNS], columns = 0;
  long samples = 0, number = 0;
#if EMG_SPARES
  emg_start(&core, &emg_exported_plan, emg_exported_spares, EMG_SPARES);
#else
  emg_start(&core, &emg_exported_plan, NULL, 0);
#endif
  while (fgets(line, sizeof line, stdin)) {
    number++;
    if (!strchr(line, '\n') && !feof(stdin)) return fail(number, "it is too long for a plain CSV.");
    char *text = line + (strncmp(line, "\357\273\277", 3) ? 0 : 3);
    if (*text == '#' || !text[strspn(text, " \r\n")]) continue;
    float sample[EMG_CHANNELS];
    if (!columns) {
      static char header[LONGEST_LINE];
      columns = read_header(strcpy(header, text), channel_of);
      if (!columns) return fail(number, "give one column for each of the model's channels.");
      puts("sample,gesture,action,confidence,speed");
      // A file may well have no header, and then this is its first sample.
      if (!read_row(text, channel_of, columns, sample)) continue;
    } else if (!read_row(text, channel_of, columns, sample)) {
      return fail(number, "give a number in each channel's column, with commas between them.");
    }
    emg_decision decision;
    samples++;
    if (emg_push(&core, sample, NULL, EMG_NO_REASON, &decision)) print_decision(samples, &decision);
  }
  return samples < EMG_WINDOW ? fail(number, "it ends before one whole window.") : 0;
}

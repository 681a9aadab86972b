/* Commands and their options. The help and the manual page are written from these tables. */
#ifndef SB_HARNESS_CLI_OPTIONS_H
#define SB_HARNESS_CLI_OPTIONS_H

#include "harness/support/rows.h"

typedef struct {
  const char *name;     /* NULL ends a list */
  const char *argument; /* NULL for a flag */
  const char *help;
  char letter;
  bool repeats; /* its values are then joined by line ends */
} option;

enum { MAX_OPTION_LISTS = 6 };

typedef struct command command;

typedef struct {
  const command *command;
  json_t *values; /* by option name */
  json_t *operands;
  char **rest; /* what follows "--", or NULL */
} arguments;

struct command {
  const char *name;
  const char *operands; /* as the usage line shows them; NULL if it takes none */
  const char *summary, *details, *examples;
  /* The keys of a job that it takes as options, then NULL. Of their lists, the first varies
   * slowest. */
  const char *const *keys;
  const option *options[MAX_OPTION_LISTS];
  /* SB_BAD_INPUT gives exit status 2, and any other failure 1. */
  sb_status (*run)(const arguments *given);
};

/* All of its options: those of its keys, then its own. A NULL name ends them. */
const option *options_of(const command *chosen);

/* `words` ends with NULL. */
sb_status parse_arguments(const command *chosen, char **words, arguments *given);

/* The option's text, "" for a flag, or NULL if it was not given. */
const char *option_value(const arguments *given, const char *name);
const char *option_or(const arguments *given, const char *name, const char *otherwise);

/* Fails if both were given. */
sb_status exclude_options(const arguments *given, const char *one, const char *other);

void print_help(const command *chosen);

#endif

/* The values of options: strict numbers, names and comma lists of them. */
#ifndef SB_HARNESS_CLI_VALUES_H
#define SB_HARNESS_CLI_VALUES_H

#include "harness/cli/options.h"

typedef struct {
  enum { WHOLE_NUMBER, REAL_NUMBER, NAME } kind;
  double min, max;
  const char *(*name_at)(int position); /* the names in turn, then NULL; without it, any text */
  bool may_be_automatic;                /* "auto" is read as SB_AUTOMATIC */
} value_rule;

/* `label` names the value in a message. */
sb_status parse_number(const char *label, const char *text, const value_rule *rule, double *number);

/* Leaves *number as it is if the option was not given. */
sb_status read_number(const arguments *given, const char *name, const value_rule *rule,
                      double *number);

/* A comma list, in which FROM:TO:COUNT and FROM:TO:logCOUNT stand for evenly spaced real numbers.
 * A comma inside brackets does not end an item. With neither the option nor `otherwise`, the list
 * holds one null. */
sb_status read_list(const arguments *given, const char *name, const value_rule *rule,
                    const char *otherwise, json_t **list);

sb_status parse_list(const char *label, const char *text, const value_rule *rule, json_t **list);

#endif

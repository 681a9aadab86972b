/* The values of options: strict numbers, names and comma lists of them. */
#ifndef SB_HARNESS_VALUES_H
#define SB_HARNESS_VALUES_H

#include "harness/options.h"

#define AUTOMATIC "auto"

typedef struct {
  enum { WHOLE_NUMBER, REAL_NUMBER, NAME } kind;
  double min, max;
  const char *(*name_at)(int position); /* the names in turn, then NULL */
  bool may_be_automatic;
} value_rule;

/* `label` names the value in a message. */
sb_status parse_number(const char *label, const char *text, const value_rule *rule, double *number);

/* Leaves *number as it is if the option was not given. */
sb_status read_number(const arguments *given, const char *name, const value_rule *rule,
                      double *number);
sb_status read_name(const arguments *given, const char *name, const char *(*name_at)(int),
                    int *position);

/* A comma list, in which FROM:TO:COUNT and FROM:TO:logCOUNT stand for evenly spaced real numbers.
 * With neither the option nor `otherwise`, the list holds one null. */
sb_status read_list(const arguments *given, const char *name, const value_rule *rule,
                    const char *otherwise, json_t **list);

/* Replaces each job with one for every value of `key`. */
sb_status combine(json_t **jobs, const char *key, json_t *values);

#endif

#include "harness/values.h"

#include <errno.h>
#include <stdlib.h>

enum { MAX_COMBINATIONS = 100000, MAX_RANGE = 10000 };

sb_status parse_number(const char *label, const char *text, const value_rule *rule,
                       double *number) {
  const bool whole = rule->kind == WHOLE_NUMBER;
  char *end = NULL;
  errno = 0;
  const double value = strtod(text, &end);
  if (end == text || text[strspn(text, whole ? "+-0123456789" : "+-0123456789.eE")] || *end)
    return SB_FAIL(SB_BAD_INPUT, "%s: '%s' is not a %s number", label, text,
                   whole ? "whole" : "finite");
  if (errno == ERANGE || value < rule->min || value > rule->max)
    return SB_FAIL(SB_BAD_INPUT, "%s must be from %.10g to %.10g, not %s", label, rule->min,
                   rule->max, text);
  *number = value;
  return SB_OK;
}

static sb_status parse_name(const char *label, const char *text, const char *(*name_at)(int),
                            int *position) {
  const char *choices = "";
  for (int i = 0; name_at(i); i++) {
    if (strcmp(name_at(i), text) == 0) {
      *position = i;
      return SB_OK;
    }
    choices = joined(choices, ", ", name_at(i));
  }
  return SB_FAIL(SB_BAD_INPUT, "%s: unknown name '%s'; choose from %s", label, text, choices);
}

sb_status read_number(const arguments *given, const char *name, const value_rule *rule,
                      double *number) {
  const char *text = option_value(given, name);
  return text ? parse_number(text_of("--%s", name), text, rule, number) : SB_OK;
}

sb_status read_name(const arguments *given, const char *name, const char *(*name_at)(int),
                    int *position) {
  const char *text = option_value(given, name);
  return text ? parse_name(text_of("--%s", name), text, name_at, position) : SB_OK;
}

static sb_status append_range(const char *label, const char *text, const value_rule *rule,
                              json_t *list) {
  char *rest = text_of("%s", text);
  const char *first = strsep(&rest, ":");
  const char *last = strsep(&rest, ":");
  if (!rest || !last)
    return SB_FAIL(SB_BAD_INPUT, "%s: the range '%s' must be FROM:TO:COUNT or FROM:TO:logCOUNT",
                   label, text);
  const bool logarithmic = strncmp(rest, "log", 3) == 0;
  double from = 0;
  double to = 0;
  double count = 0;
  SB_TRY(parse_number(label, first, rule, &from));
  SB_TRY(parse_number(label, last, rule, &to));
  SB_TRY(parse_number(text_of("%s: the count of a range", label), rest + (logarithmic ? 3 : 0),
                      &(value_rule){WHOLE_NUMBER, 2, MAX_RANGE}, &count));
  if (!(from < to) || (logarithmic && from <= 0))
    return SB_FAIL(SB_BAD_INPUT, "%s: the range '%s' must rise%s", label, text,
                   logarithmic ? " from above 0" : "");
  for (int i = 0; i < (int)count; i++) {
    const double share = i / (count - 1);
    const double value = logarithmic ? from * pow(to / from, share) : from + share * (to - from);
    /* Twelve digits give 8 where pow() gives 7.999999999999999. */
    json_array_append_new(list, sb_json_number(strtod(text_of("%.12g", value), NULL)));
  }
  return SB_OK;
}

static sb_status append_item(const char *label, const char *item, const value_rule *rule,
                             json_t *list) {
  double number = 0;
  int position = 0;
  if (rule->may_be_automatic && strcmp(item, AUTOMATIC) == 0) {
    json_array_append_new(list, json_string(item));
    return SB_OK;
  }
  if (rule->kind == REAL_NUMBER && strchr(item, ':'))
    return append_range(label, item, rule, list);
  SB_TRY(rule->kind == NAME ? parse_name(label, item, rule->name_at, &position)
                            : parse_number(label, item, rule, &number));
  json_array_append_new(list, rule->kind == NAME ? json_string(item) : sb_json_number(number));
  return SB_OK;
}

sb_status read_list(const arguments *given, const char *name, const value_rule *rule,
                    const char *otherwise, json_t **list) {
  const char *text = option_or(given, name, otherwise);
  *list = kept(json_array());
  if (!text)
    json_array_append_new(*list, json_null());
  for (char *rest = text ? text_of("%s", text) : NULL; rest;) {
    const char *item = strsep(&rest, ",");
    SB_TRY(append_item(text_of("--%s", name), item + strspn(item, " "), rule, *list));
  }
  return SB_OK;
}

sb_status combine(json_t **jobs, const char *key, json_t *values) {
  if (json_array_size(*jobs) * json_array_size(values) > MAX_COMBINATIONS)
    return SB_FAIL(SB_BAD_INPUT, "the lists make more than %d combinations", MAX_COMBINATIONS);
  json_t *combined = kept(json_array());
  FOR_EACH (job, *jobs)
    FOR_EACH (value, values) {
      json_t *copy = add_row(combined);
      json_object_update(copy, job);
      json_object_set(copy, key, value);
    }
  *jobs = combined;
  return SB_OK;
}

#include "harness/cli/values.h"

#include "library/records/record.h"

#include <errno.h>
#include <stdlib.h>

enum { MAX_RANGE = 10000 };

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

static sb_status parse_name(const char *label, const char *text, const char *(*name_at)(int)) {
  const char *choices = "";
  for (int i = 0; name_at(i); i++) {
    if (strcmp(name_at(i), text) == 0)
      return SB_OK;
    choices = joined(choices, ", ", name_at(i));
  }
  return SB_FAIL(SB_BAD_INPUT, "%s: unknown name '%s'; choose from %s", label, text, choices);
}

sb_status read_number(const arguments *given, const char *name, const value_rule *rule,
                      double *number) {
  const char *text = option_value(given, name);
  return text ? parse_number(text_of("--%s", name), text, rule, number) : SB_OK;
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
  if (rule->may_be_automatic && strcmp(item, "auto") == 0) {
    json_array_append_new(list, sb_json_number(SB_AUTOMATIC));
    return SB_OK;
  }
  if (rule->kind == REAL_NUMBER && strchr(item, ':'))
    return append_range(label, item, rule, list);
  if (rule->kind != NAME)
    SB_TRY(parse_number(label, item, rule, &number));
  else if (rule->name_at)
    SB_TRY(parse_name(label, item, rule->name_at));
  json_array_append_new(list, rule->kind == NAME ? sb_json_text(item) : sb_json_number(number));
  return SB_OK;
}

/* Like strsep(), and without the spaces around the item. */
static const char *next_item(char **rest) {
  char *item = *rest + strspn(*rest, " ");
  char *end = item;
  for (int depth = 0; *end && (*end != ',' || depth > 0); end++)
    depth += (*end == '(') - (*end == ')');
  *rest = *end ? end + 1 : NULL;
  while (end > item && end[-1] == ' ')
    end--;
  *end = '\0';
  return item;
}

sb_status parse_list(const char *label, const char *text, const value_rule *rule, json_t **list) {
  *list = kept(json_array());
  if (!text)
    json_array_append_new(*list, json_null());
  for (char *rest = text ? text_of("%s", text) : NULL; rest;)
    SB_TRY(append_item(label, next_item(&rest), rule, *list));
  return SB_OK;
}

sb_status read_list(const arguments *given, const char *name, const value_rule *rule,
                    const char *otherwise, json_t **list) {
  return parse_list(text_of("--%s", name), option_or(given, name, otherwise), rule, list);
}

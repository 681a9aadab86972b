#include "harness/cli/options.h"

#include "harness/jobs/job.h"

static const option help_option = {"help", NULL, "show this text", 'h'};

static option option_of_key(const sb_key *key) {
  const char *names = "";
  for (int i = 0; key->name_at && key->name_at(i); i++)
    names = joined(names, ", ", key->name_at(i));
  return (option){key->option, key->argument,
                  *names ? text_of("%s: %s", key->help, names) : key->help, key->letter,
                  key->type == SB_KEY_PARAMETERS};
}

const option *options_of(const command *chosen) {
  enum { MAX_OPTIONS = 64 };
  option *all = allocated(MAX_OPTIONS + 1, sizeof *all);
  int count = 0;
  for (const char *const *name = chosen->keys; name && *name && count < MAX_OPTIONS; name++)
    all[count++] = option_of_key(required_key(*name));
  for (int list = 0; list < MAX_OPTION_LISTS; list++)
    for (const option *o = chosen->options[list]; o && o->name && count < MAX_OPTIONS; o++)
      all[count++] = *o;
  return all;
}

static bool spells(const option *o, const char *word, size_t length) {
  return word[1] == '-'
             ? strlen(o->name) == length - 2 && strncmp(o->name, word + 2, length - 2) == 0
             : o->letter && word[1] == o->letter;
}

static const option *find_option(const command *chosen, const char *word, size_t length) {
  for (const option *o = options_of(chosen); o->name; o++)
    if (spells(o, word, length))
      return o;
  return spells(&help_option, word, length) ? &help_option : NULL;
}

/* Takes --name, --name=value, --name value, -k value or -kvalue, and moves past it. */
static sb_status take_option(char ***words, arguments *given) {
  const char *word = *(*words)++;
  const size_t length = word[1] == '-' ? strcspn(word, "=") : 2;
  const option *o = find_option(given->command, word, length);
  if (!o)
    return SB_FAIL(SB_BAD_INPUT, "unknown option %s; see stokesbench %s --help", word,
                   given->command->name);
  const char *value = word[length] ? word + length + (word[length] == '=') : NULL;
  if (value && !o->argument)
    return SB_FAIL(SB_BAD_INPUT, "--%s takes no value, but got '%s'", o->name, value);
  if (!value && o->argument && **words && strncmp(**words, "--", 2) != 0)
    value = *(*words)++;
  if (o->argument && (!value || !*value))
    return SB_FAIL(SB_BAD_INPUT, "--%s needs a value (%s)", o->name, o->argument);
  if (o->repeats && option_value(given, o->name))
    value = joined(option_value(given, o->name), "\n", value);
  else if (o->argument && option_value(given, o->name))
    return SB_FAIL(SB_BAD_INPUT, "--%s is given twice", o->name);
  /* A path need not be UTF-8. */
  json_object_set_new(given->values, o->name, json_string_nocheck(value ? value : ""));
  return SB_OK;
}

sb_status parse_arguments(const command *chosen, char **words, arguments *given) {
  *given = (arguments){chosen, kept(json_object()), kept(json_array()), NULL};
  const bool takes_rest = chosen->operands && strstr(chosen->operands, "-- ");
  while (*words && !given->rest) {
    if (takes_rest && strcmp(*words, "--") == 0)
      given->rest = words + 1;
    else if ((*words)[0] == '-' && (*words)[1])
      SB_TRY(take_option(&words, given));
    else if (chosen->operands && !takes_rest)
      json_array_append_new(given->operands, json_string_nocheck(*words++));
    else
      return SB_FAIL(SB_BAD_INPUT, "unexpected argument '%s'; see stokesbench %s --help", *words,
                     chosen->name);
  }
  return SB_OK;
}

const char *option_value(const arguments *given, const char *name) {
  return sb_text(given->values, name);
}

const char *option_or(const arguments *given, const char *name, const char *otherwise) {
  const char *value = option_value(given, name);
  return value ? value : otherwise;
}

sb_status exclude_options(const arguments *given, const char *one, const char *other) {
  if (option_value(given, one) && option_value(given, other))
    return SB_FAIL(SB_BAD_INPUT, "--%s and --%s cannot be given together", one, other);
  return SB_OK;
}

static void print_option(const option *o) {
  enum { HELP_COLUMN = 28, LINE_WIDTH = 96 };
  int column = printf("  %s--%s %s", o->letter ? text_of("-%c, ", o->letter) : "", o->name,
                      o->argument ? o->argument : "");
  for (const char *word = o->help; *word; word += strspn(word, " ")) {
    const int length = (int)strcspn(word, " ");
    if (column + length >= LINE_WIDTH) {
      putchar('\n');
      column = 0;
    }
    column += printf("%*s%.*s", SB_MAX(HELP_COLUMN - column, 1), "", length, word);
    word += length;
  }
  putchar('\n');
}

void print_help(const command *chosen) {
  printf("Usage: stokesbench %s [options]%s%s\n\n%s\n\nOptions:\n", chosen->name,
         chosen->operands ? " " : "", chosen->operands ? chosen->operands : "", chosen->details);
  for (const option *o = options_of(chosen); o->name; o++)
    print_option(o);
  print_option(&help_option);
  printf("\nExamples:\n%s", chosen->examples);
}

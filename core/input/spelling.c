#include "core/input/spelling.h"

#include <ctype.h>
#include <string.h>

enum { DEEPEST = 200, MOST_GROWTH = 2, QUOTED = 60 };

/* The first that fits applies. */
static const char *const spellings[][2] = {
    {".and.", "&&"}, {".or.", "||"}, {".^", "^"},  {".*", "*"}, {"./", "/"},   {"**", "^"},
    {"&&", "&&"},    {"&", "&&"},    {"||", "||"}, {"|", "||"}, {"~=", "!="},  {"\t", " "},
    {"π", "pi"},     {"ν", "nu"},    {"−", "-"},   {"–", "-"},  {"—", "-"},    {"‐", "-"},
    {"‑", "-"},      {"×", "*"},     {"·", "*"},   {"⋅", "*"},  {"÷", "/"},    {"≤", "<="},
    {"≥", ">="},     {"≠", "!="},    {"²", "^2"},  {"³", "^3"}, {"and", "&&"}, {"or", "||"}};

static bool in_word(char c) {
  return isalnum((unsigned char)c) || c == '_';
}

/* A word is replaced only whole. NULL if nothing is replaced here. */
static const char *const *spelling_at(const char *typed, const char *here) {
  for (int i = 0; i < SB_COUNT(spellings); i++) {
    const size_t length = strlen(spellings[i][0]);
    if (strncasecmp(here, spellings[i][0], length) == 0 &&
        !(in_word(*here) && (in_word(here[length]) || (here > typed && in_word(here[-1])))))
      return spellings[i];
  }
  return NULL;
}

/* Copies a number, with 'e' for a Fortran 'd'. */
static void copy_number(const char **text, char **out) {
  while (isdigit((unsigned char)**text) || (**text == '.' && !spelling_at(*text, *text)))
    *(*out)++ = *(*text)++;
  const char *after = *text;
  if (tolower((unsigned char)*after) == 'd' &&
      isdigit((unsigned char)after[1 + (after[1] == '+' || after[1] == '-')])) {
    *(*out)++ = 'e';
    ++*text;
  }
}

static void translate(const char *typed, const sb_spelling *s) {
  char *out = s->text;
  int position = 1;
  for (const char *here = typed; *here;) {
    const char *const from = here;
    const char *const written = out;
    const char *const *replacement = spelling_at(typed, here);
    const bool after_word = here > typed && in_word(here[-1]);
    const size_t spaces = strspn(here, " \t");
    if (after_word && spaces > 0 && here[spaces] == '(')
      here += spaces;
    else if (replacement) {
      out = stpcpy(out, replacement[1]);
      here += strlen(replacement[0]);
    } else if (isdigit((unsigned char)*here) && !after_word)
      copy_number(&here, &out);
    else
      *out++ = (char)tolower((unsigned char)*here++);
    for (const char *c = written; c <= out; c++)
      s->position[c - s->text] = position;
    for (const char *c = from; c < here; c++)
      position += ((unsigned char)*c & 0xC0U) != 0x80;
  }
}

static size_t comparison_length(const char *c) {
  if (*c && strchr("<>=!", *c) && c[1] == '=')
    return 2;
  return *c == '<' || *c == '>';
}

/* Where the operand that starts at `c` ends. */
static const char *operand_end(const char *c) {
  for (int depth = 0; *c && (depth > 0 || !(strchr("&|?:,)", *c) || comparison_length(c))); c++)
    depth += (*c == '(') - (*c == ')');
  return c;
}

/* muParser reads a < x < b as (a < x) < b. `start` is where an operand starts. */
static sb_status refuse_chain(const char *start) {
  const char *first = operand_end(start);
  const char *middle = first + comparison_length(first);
  const char *second = operand_end(middle);
  if (middle == first || !comparison_length(second))
    return SB_OK;
  const char *end = operand_end(second + comparison_length(second));
  start += strspn(start, " ");
  middle += strspn(middle, " ");
  return SB_FAIL(SB_BAD_INPUT, "comparisons do not chain; write %.*s%s&& %.*s",
                 (int)SB_MIN(second - start, QUOTED), start, second[-1] == ' ' ? "" : " ",
                 (int)SB_MIN(end - middle, QUOTED), middle);
}

/* muParser would also take a decimal comma for a list, and a single '=' for an assignment. */
static sb_status refuse_lookalikes(const sb_spelling *s) {
  const char *const text = s->text;
  bool is_list[DEEPEST + 1] = {false}; /* a function's arguments, by depth */
  int depth = 0;
  for (const char *c = text; *c; c++) {
    if (*c == '(') {
      if (++depth > DEEPEST)
        return SB_FAIL(SB_BAD_INPUT, "brackets are nested more than %d deep", DEEPEST);
      is_list[depth] = c > text && in_word(c[-1]);
    }
    depth -= *c == ')' && depth > 0;
    if (*c == ',' && !is_list[depth])
      return SB_FAIL(SB_BAD_INPUT, "a comma stands outside a function's arguments; write a decimal "
                                   "point, and a component a line");
    if (*c == '=' && c[1] != '=' && (c == text || !strchr("<>=!", c[-1])))
      return SB_FAIL(SB_BAD_INPUT, "a second '='; write == to compare");
    if ((unsigned char)*c >= 0x7F || strchr("\"[]{}", *c) || *c < ' ')
      return SB_FAIL(SB_BAD_INPUT, "the character at position %d has no meaning in an expression%s",
                     s->position[c - text], strchr("[]{}", *c) ? "; brackets are round" : "");
    if (c == text || strchr("(&|?:,", c[-1]))
      SB_TRY(refuse_chain(c));
  }
  return SB_OK;
}

sb_status sb_spell(sb_arena *arena, const char *typed, sb_spelling *spelling) {
  SB_ALLOC(arena, spelling->text, MOST_GROWTH * strlen(typed) + 1);
  SB_ALLOC(arena, spelling->position, MOST_GROWTH * strlen(typed) + 1);
  translate(typed, spelling);
  return refuse_lookalikes(spelling);
}

/* Damaged geometry files. FUZZ_ROUNDS runs it for longer. */
#include "tests/check.h"

#include "core/input/geometry_file.h"
#include "core/input/gzip.h"

#include <stdlib.h>
#include <zlib.h>

static uint32_t next_random(uint64_t *state, uint32_t bound) {
  *state = *state * 6364136223846793005U + 1442695040888963407U;
  return (uint32_t)(*state >> 33U) % bound;
}

static const char *mutated(const char *text, uint64_t *state) {
  static const char *const pieces[] = {
      "",     "0",     "1", "2",   "9",    "-",    ".", " ",        "\n",
      "e308", "e-320", "#", "nan", "0.5 ", "\xFF", "/", "/0",       "99999999999",
      "<!--", "-->",   "&", "'",   "<?",   "=",    "A", "<![CDATA["};
  for (uint32_t edits = 1 + next_random(state, 3); edits > 0; edits--) {
    const uint32_t at = next_random(state, (uint32_t)strlen(text));
    text = text_of("%.*s%s%s", (int)at, text, pieces[next_random(state, SB_COUNT(pieces))],
                   text + at + next_random(state, 2));
  }
  return text;
}

static long rounds_or(long usual) {
  const char *wanted = getenv("FUZZ_ROUNDS");
  return wanted ? strtol(wanted, NULL, 10) : usual;
}

static void assert_regular(const sb_map *map, const char *text, uint64_t *state) {
  double sign = 0;
  for (int sample = 0; sample < 30; sample++) {
    double xi[SB_MAX_DIM] = {0};
    sb_map_point point;
    for (int d = 0; d < SB_MIN(map->dim, SB_MAX_DIM); d++)
      xi[d] = (next_random(state, 1000) + 0.5) / 1000;
    sb_map_evaluate(map, xi, &point);
    sign = sample ? sign : copysign(1, point.determinant);
    ck_assert_msg(sign * point.determinant > 0 && isfinite(point.determinant), "accepted: %s",
                  text);
  }
}

/* Returns how many were accepted. */
static long fuzz(const char *seed, long rounds, uint64_t state) {
  long accepted = 0;
  for (long round = 0; round < rounds; round++) {
    char *text = text_of("%s", mutated(seed, &state));
    sb_arena arena = {0};
    sb_source source;
    sb_geometry_file file = {
        .arena = &arena, .source = &source, .scale = {1, 1, 1}, .warnings = &(sb_warnings){""}};
    ASSERT_OK(sb_source_decode(&arena, "fuzz", (sb_bytes){text, strlen(text)}, &source));
    const sb_status status = sb_geometry_read(&file);
    ck_assert_msg(status == SB_OK ||
                      (status == SB_BAD_INPUT && strncmp(sb_error_message(), "fuzz:", 5) == 0),
                  "%s", text);
    if (status == SB_OK)
      assert_regular(&file.builder.shapes->map, text, &state);
    accepted += status == SB_OK;
    sb_arena_free(&arena);
  }
  return accepted;
}

START_TEST(any_text_gives_a_regular_map_or_a_message) {
  const char *const seeds[] = {unit_square, wavy_channel, mirrored_bend, sheared_box};
  const long rounds = rounds_or(600);
  const long accepted = fuzz(seeds[_i], rounds, _i);
  ck_assert(accepted > 0 && accepted < rounds);
}
END_TEST

START_TEST(so_does_any_spelling) {
  const long rounds = rounds_or(200);
  long accepted = 0;
  int count = 0;
  for (; spelling_at(count); count++)
    accepted += fuzz(spelling_at(count)->text, rounds, count);
  ck_assert(accepted > count && accepted < count * rounds / 2);
}
END_TEST

/* The checksum lets a change pass only in the header's time and such. */
START_TEST(a_damaged_gzip_file_is_refused_or_whole) {
  const char *text = spelling_at(0)->text;
  gzFile out = gzopen(scratch("a.gz"), "wb");
  ck_assert(out && gzputs(out, text) > 0 && gzclose(out) == Z_OK);
  uint64_t state = 0;
  long refused = 0;
  for (long round = rounds_or(300); round > 0; round--) {
    sb_arena arena = {0};
    sb_bytes bytes;
    ASSERT_OK(sb_read_file(&arena, scratch("a.gz"), 4096, &bytes));
    bytes.data[2 + next_random(&state, (uint32_t)bytes.size - 2)] = (char)next_random(&state, 256);
    const sb_status status = sb_unpack(&arena, "a.gz", 4096, &bytes);
    ck_assert(status == SB_BAD_INPUT || (status == SB_OK && strcmp(bytes.data, text) == 0));
    refused += status != SB_OK;
    sb_arena_free(&arena);
  }
  ck_assert_int_gt(refused, 0);
}
END_TEST

SUITE({&any_text_gives_a_regular_map_or_a_message, 4}, {&so_does_any_spelling},
      {&a_damaged_gzip_file_is_refused_or_whole})

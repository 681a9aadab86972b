#include "tests/check.h"

#include "core/base/threads.h"

#include <ftw.h>
#include <stdlib.h>
#include <unistd.h>

enum { TIMEOUT_SECONDS = 400, OPEN_FOLDERS = 16 };

static SRunner *runner;
static char folder[] = "/tmp/stokesbench-test-XXXXXX";

static void begin_test(void) {
  ASSERT_OK(sb_threads_start(0));
  ck_assert_ptr_nonnull(mkdtemp(folder));
}

static int remove_entry(const char *path, const struct stat *status, int type,
                        struct FTW *position) {
  (void)status;
  (void)type;
  (void)position;
  return remove(path);
}

static void end_test(void) {
  sb_arena_free(program_arena());
  ck_assert_int_eq(nftw(folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS), 0);
}

const char *scratch(const char *name) {
  return text_of("%s/%s", folder, name);
}

void register_suite(const char *file, const char *tags, const test_entry *entries, int count) {
  Suite *suite = suite_create(file);
  TCase *tests = tcase_create(file);
  tcase_add_checked_fixture(tests, begin_test, end_test);
  tcase_set_timeout(tests, TIMEOUT_SECONDS);
  tcase_set_tags(tests, tags);
  for (int i = 0; i < count; i++)
    tcase_add_loop_test(tests, *entries[i].test, 0, SB_MAX(entries[i].loops, 1));
  suite_add_tcase(suite, tests);
  if (!runner)
    runner = srunner_create(NULL);
  srunner_add_suite(runner, suite);
}

/* Each test runs in a process of its own. CK_RUN_SUITE=tests/core/splines.c runs one file. */
int main(void) {
  memory_start();
  if (!getenv("STOKESBENCH")) {
    fputs("Run the tests with `make test`, which sets STOKESBENCH to the program.\n", stderr);
    return EXIT_FAILURE;
  }
  srunner_run_all(runner, CK_ENV);
  const bool passed = srunner_ntests_failed(runner) == 0 &&
                      (srunner_ntests_run(runner) > 0 || getenv("CK_EXCLUDE_TAGS"));
  srunner_free(runner);
  return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}

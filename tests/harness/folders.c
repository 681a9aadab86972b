/* The source is layered: no folder includes one that includes it, by however long a chain. */
#include "tests/check.h"

/* Prints "folder included-folder" for the sources under the current directory. */
static const char *const pairs = "grep -rE '^#include \"[a-z_/]+/[a-z_0-9]+.h\"' "
                                 "--include='*.[ch]' core spectra plots library harness"
                                 " | sed -E 's|/[^/]*:#include \"| |; s|/[^/]*$||'";

START_TEST(no_folders_include_each_other) {
  const char *order = SHELL(0, "cd $SOURCE && %s | tsort", pairs).out;
  ASSERT_HAS(order, "core/physics\n");
  ASSERT_HAS(order, "harness/commands\n");
}
END_TEST

START_TEST(a_loop_of_folders_is_found) {
  SHELL(0, "mkdir -p core/a core/b spectra plots library harness");
  write_text("core/a/x.c", "#include \"core/b/y.h\"\n");
  write_text("core/b/y.h", "#include \"core/a/x.h\"\n");
  ASSERT_HAS(SHELL(1, "%s | tsort", pairs).err, "core/a");
}
END_TEST

SUITE({&no_folders_include_each_other}, {&a_loop_of_folders_is_found})

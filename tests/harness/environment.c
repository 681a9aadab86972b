/* What the machine, its limits and the calling program have set. */
#include "tests/check.h"

#include "core/base/resources.h"
#include "library/stokesbench.h"
#include "plots/text.h"

#include <locale.h>
#include <stdlib.h>

START_TEST(the_limit_of_any_enclosing_group_counts) {
  ck_assert(isinf(sb_group_memory_limit(scratch(""))));
  SHELL(0, "g=sys/fs/cgroup; mkdir -p proc/self $g/job/step/task $g/memory/slurm/7 $g/other;"
           "echo 0::/job/step/task >proc/self/cgroup; echo max >$g/job/step/task/memory.max;"
           "echo 7000 >$g/job/step/memory.max; echo 5000 >$g/job/memory.max; echo 1 "
           ">$g/other/memory.max;"
           "echo 3000 >$g/memory/slurm/memory.limit_in_bytes");
  ck_assert_double_eq(sb_group_memory_limit(scratch("")), 5000);
  SHELL(0, "printf '3:cpu:/other\n4:memory:/slurm/7\n' >proc/self/cgroup");
  ck_assert_double_eq(sb_group_memory_limit(scratch("")), 3000);
}
END_TEST

/* The stand-in for gnuplot tells where a child may run. */
START_TEST(a_child_gets_all_the_places) {
  write_text("gnuplot", "#!/bin/sh\nenv -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc\n");
  SHELL(0, "chmod +x gnuplot; PATH=$PWD:$PATH OMP_PROC_BIND=close $S solve -n 2 --out d");
  ck_assert_str_eq(read_text(scratch("d/residuals.svg")), SHELL(0, "./gnuplot").out);
}
END_TEST

START_TEST(a_job_may_be_longer_than_an_argument) {
  ck_assert_str_eq(SHELL(0, "$S spectrum -k 1 -n 1 --cpen 1e-5:1e-4:log8000 --csv 2>/dev/null | "
                            "grep -c 'not coercive'")
                       .out,
                   "8000\n");
}
END_TEST

static int note_locale(void *context, sb_stokes *system) {
  (void)system;
  return snprintf(context, SB_NUMBER_SIZE, "%.1f", 0.5) < 0;
}

/* A locale with a decimal comma, and in which I is not the capital of i. */
static void use_foreign_locale(void) {
  SHELL(0, "localedef -i tr_TR -f ISO-8859-9 ./foreign");
  ck_assert_int_eq(setenv("LOCPATH", scratch(""), true), 0);
  ck_assert_ptr_nonnull(setlocale(LC_ALL, "foreign"));
}

START_TEST(no_locale_changes_what_the_library_reads_or_writes) {
  sb_settings settings;
  sb_stokes *system = NULL;
  char in_callback[SB_NUMBER_SIZE] = "";
  ASSERT_OK(read_problem(unit_square, "VISCOSITY = 0.01\n[force]\nx = 0.5*SIN(PI*y)\n", &settings));
  const double expected = solved(&settings, "ideal")->report.norms.solution.velocity_l2;
  use_foreign_locale();
  ASSERT_OK(sb_stokes_create(scratch("flow.ini"), 2, 4, &system));
  ASSERT_OK(sb_stokes_add_preconditioner(system, "mine",
                                         &(sb_callbacks){note_locale, .context = in_callback}));
  ASSERT_OK(sb_stokes_solve(system, "mine"));
  ASSERT_CLOSE(sb_stokes_number(system, "velocity_l2"), expected, 1e-10);
  ASSERT_FAILS(sb_stokes_set(system, "tol", 1.5), SB_BAD_INPUT, "not 1.5");
  FILE *out = fopen(scratch("records"), "w");
  for (const char *const *format = (const char *const[]){"csv", "json", "table", NULL}; *format;
       format++)
    ASSERT_OK(sb_stokes_write(system, *format, out));
  ck_assert_int_eq(fclose(out), 0);
  ASSERT_HAS(read_text(scratch("records")), ",15,0.01,symmetric,");
  ASSERT_HAS(read_text(scratch("records")), "\"nu\":0.01,");
  ASSERT_HAS(read_text(scratch("records")), " 0.01 ");
  ck_assert_str_eq(in_callback, "0,5");
  ck_assert_str_eq(text_of("%.1f", 0.5), "0,5");
  sb_stokes_destroy(system);
}
END_TEST

/* Under a sanitizer no limit on the address space can be set. */
START_TEST(a_limit_too_low_for_the_blas_is_named_at_once) {
  ASSERT_HAS(SHELL(1, "ulimit -v 170000; timeout 60 $S solve").err, "memory");
}
END_TEST

START_TEST(the_build_follows_its_packages) {
  const char *make =
      "PKG_CONFIG_PATH=$PWD make -s -C $SOURCE INSTALL_DEPS=0 BUILD=$PWD/b BLAS_PACKAGES=mine";
  const char *flags[2];
  for (int i = 0; i < 2; i++) {
    SHELL(0,
          "printf 'Name: m\\nDescription: m\\nVersion: 1.%d\\nCflags: -DMINE\\nLibs: -llapacke\\n' "
          ">mine.pc; %s PETSC=0 $PWD/b/flags",
          i, make);
    flags[i] = read_text(scratch("b/flags"));
    ASSERT_HAS(flags[i], "-DMINE");
  }
  ck_assert_str_ne(flags[0], flags[1]);
  ASSERT_HAS(SHELL(2, "%s PETSC=1 PETSC_PACKAGES=absent packages", make).err,
             "as the module absent");
  SHELL(0, "%s PETSC=1 PETSC_PACKAGES=absent INSTALL_DEPS=skip packages", make);
}
END_TEST

TAGGED_SUITE("uninstrumented", {&the_limit_of_any_enclosing_group_counts},
             {&a_child_gets_all_the_places}, {&a_job_may_be_longer_than_an_argument},
             {&no_locale_changes_what_the_library_reads_or_writes},
             {&a_limit_too_low_for_the_blas_is_named_at_once}, {&the_build_follows_its_packages})

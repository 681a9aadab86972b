#include "harness/bench/bench.h"

#include "core/base/file.h"
#include "harness/cli/job_options.h"
#include "harness/commands/commands.h"
#include "harness/jobs/machine.h"
#include "harness/support/interrupt.h"
#include "plots/figure.h"

static const option bench_options[] = {
    {"only", "LIST", "some of targets, iterations, largest, kernels, unknowns, degree, peers"},
    {"repeat", "N", "interleaved runs of each timing (5)"},
    {"quick", NULL, "tiny sizes, to see that it runs; the times mean little"},
    {"every-preset", NULL, "peers: all of PETSc's presets, not only the block-triangular ones"},
    {"out", "DIR", "where to write (results/bench)"},
    {0}};

static const struct {
  const char *name, *heading;
  bench_part *measure;
  const char *axis; /* the field that its figure has across; NULL for no figure */
} parts[] = {{"targets", "The fast solvers against ideal", bench_targets},
             {"iterations", "Iterations by mesh and degree", bench_iterations},
             {"largest", "The largest systems", bench_largest},
             {"kernels", "Kernels and the memory bandwidth", bench_kernels},
             {"unknowns", "Time against unknowns", bench_unknowns, "unknowns"},
             {"degree", "Time against degree", bench_degree, "degree"},
             {"peers", "PETSc's solvers", bench_peers}};

static const char *part_name(int position) {
  return position < SB_COUNT(parts) ? parts[position].name : NULL;
}

static sb_status draw(const bench *b, const char *name, const char *axis, const sb_table *table) {
  json_t *lines = kept(json_array());
  const char *solvers = "";
  const char *current = "";
  for (size_t i = 0; i < json_array_size(table->rows); i++) {
    const json_t *row = json_array_get(table->rows, i);
    if (isnan(sb_number(row, "seconds")))
      continue;
    if (!sb_text_is(row, "solver", current)) {
      json_array_extend(lines, kept(json_pack(*current ? "[[], []]" : "[]")));
      solvers = joined(solvers, " ", current = sb_text(row, "solver"));
    }
    json_array_append_new(
        lines, json_pack("[O, O]", json_object_get(row, axis), json_object_get(row, "seconds")));
  }
  const sb_figure figure = {
      b->directory, name, "scaling.gp",
      kept(json_pack("{s:O, s:s, s:s}", "times", lines, "solvers", solvers, "across", axis))};
  SB_TRY(sb_figure_save(program_arena(), &figure));
  return sb_figure_draw(program_arena(), &figure, true);
}

static sb_status write_report(const bench *b, const sb_table *tables) {
  sb_output *output = NULL;
  SB_TRY(sb_output_open(program_arena(), &output, "%s/report.html", b->directory));
  const sb_document d = {output->stream, SB_HTML, b->directory};
  sb_document_begin(&d, "stokesbench: benchmarks");
  for (int i = 0; i < SB_COUNT(parts); i++) {
    if (!tables[i].rows)
      continue;
    sb_document_heading(&d, parts[i].heading);
    if (parts[i].axis) {
      SB_TRY(draw(b, parts[i].name, parts[i].axis, &tables[i]));
      SB_TRY(sb_document_figure(&d, parts[i].name, 0, tables[i].caption));
    }
    SB_TRY(parts[i].axis ? sb_document_details(&d, "The numbers", &tables[i])
                         : sb_document_table(&d, &tables[i]));
  }
  sb_document_heading(&d, "Machine and build");
  SB_TRY(write_machine(&d, describe_machine()));
  sb_document_end(&d);
  return sb_output_commit(output);
}

static sb_status run_part(bench *b, int i, sb_table *table) {
  say("%s", parts[i].heading);
  *table = parts[i].measure(b);
  if (!table->rows)
    return SB_OK;
  if (interrupted())
    table->caption = text_of("%s It was interrupted, so it has fewer runs.", table->caption);
  sb_write_prose(stdout, SB_PLAIN, table->caption);
  putchar('\n');
  SB_TRY(sb_table_write(stdout, SB_PLAIN, table));
  putchar('\n');
  fflush(stdout);
  return sb_table_save(program_arena(), text_of("%s/%s", b->directory, parts[i].name), table);
}

static sb_status run_bench(const arguments *given) {
  bench b = {option_or(given, "out", "results/bench"), option_value(given, "quick") != NULL,
             option_value(given, "every-preset") != NULL};
  sb_table tables[SB_COUNT(parts)] = {{0}};
  json_t *only = NULL;
  double repeats = b.quick ? 2 : 5;
  SB_TRY(read_list(given, "only", &(value_rule){NAME, .name_at = part_name}, NULL, &only));
  SB_TRY(read_number(given, "repeat", &(value_rule){WHOLE_NUMBER, 1, 1000}, &repeats));
  SB_TRY(read_threads(given));
  SB_TRY(sb_make_directory(b.directory));
  SB_TRY(bench_save_problems(&b));
  b.repeats = (int)repeats;
  SB_TRY(catch_interrupts());
  SB_TRY(save_json(text_of("%s/machine.json", b.directory), describe_machine()));
  for (int i = 0; i < SB_COUNT(parts); i++)
    FOR_EACH (name, only)
      if (!tables[i].rows && !interrupted() &&
          (json_is_null(name) || strcmp(json_string_value(name), parts[i].name) == 0))
        SB_TRY(run_part(&b, i, &tables[i]));
  SB_TRY(write_report(&b, tables));
  printf("The report is %s/report.html.\n", b.directory);
  return b.failures ? SB_FAIL(SB_NOT_CONVERGED, "%d runs failed", b.failures) : SB_OK;
}

const command bench_command = {.name = "bench",
                               .summary = "measure the solvers and the kernels side by side",
                               .details =
                                   "Times every solver on the same systems, in interleaved "
                                   "repeats, and draws time against unknowns\n"
                                   "and against degree. Run it on an otherwise idle machine.",
                               .examples = "  stokesbench bench --only targets,kernels\n",
                               .options = {bench_options, thread_options},
                               .run = run_bench};

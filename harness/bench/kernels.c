#include "harness/bench/bench.h"

#include "harness/jobs/worker.h"

sb_table bench_kernels(bench *b) {
  static const sb_column columns[] = {{"kernel", NULL, SB_WORDS},
                                      {"milliseconds", "time (ms)", SB_THREE_DIGITS},
                                      {"spread", "spread (%)"},
                                      {"rate", "GB/s", SB_THREE_DIGITS},
                                      {"share", "of the bandwidth (%)"}};
  const int elements = b->quick ? 32 : 256;
  job j = new_job(BANDWIDTH_TASK, "cavity", 3, elements);
  j.repeat = (int64_t)5 * b->repeats;
  const sb_record *record = run_job(&j);
  json_t *rows = record->picture;
  if (sb_record_status(record) != SB_OK) {
    say("    failed: %s", sb_error_message());
    b->failures++;
  }
  FOR_EACH (row, rows) {
    const double seconds = json_median(json_object_get(row, "samples"));
    put_number(row, "milliseconds", 1e3 * seconds);
    put_number(row, "spread", spread_of(json_object_get(row, "samples")));
    put_number(row, "rate", sb_number(row, "bytes") / seconds / 1e9);
    put_number(row, "share",
               round(100 * sb_number(row, "rate") / sb_number(json_array_get(rows, 0), "rate")));
  }
  return (sb_table){text_of("Kernels on the cavity's A at k′ = 3, n = %d. A rate counts the stored "
                            "entries and the two vectors, and no indices or padding.",
                            elements),
                    columns, SB_COUNT(columns), rows};
}

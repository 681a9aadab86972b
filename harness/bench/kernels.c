#include "harness/bench/bench.h"

#include "harness/worker.h"

sb_table bench_kernels(bench *b) {
  static const sb_column columns[] = {{"kernel", NULL, SB_WORDS},
                                      {"milliseconds", "time (ms)", SB_THREE_DIGITS},
                                      {"spread", "spread (%)"},
                                      {"rate", "GB/s", SB_THREE_DIGITS},
                                      {"share", "of the bandwidth (%)"}};
  const int elements = b->quick ? 32 : 256;
  const json_t *record =
      run_job(kept(json_pack("{s:s, s:s, s:i, s:i, s:i}", "task", "bandwidth", "case", "cavity",
                             "degree", 3, "elements", elements, "repeat", 5 * b->repeats)));
  json_t *rows = json_object_get(record, "rows");
  if (status_of(record) != SB_OK) {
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
  return (sb_table){text_of("Kernels on the cavity's A at k′ = 3, n = %d. A rate counts 8 bytes "
                            "for an entry and the two vectors, and no indices or padding.",
                            elements),
                    columns, SB_COUNT(columns), rows};
}

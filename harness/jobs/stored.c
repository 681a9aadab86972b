#include "harness/jobs/stored.h"

#include "core/base/file.h"
#include "harness/jobs/machine.h"

sb_status open_run_store(const char *directory, run_store *store) {
  store->directory = directory;
  SB_TRY(build_fingerprint(&store->fingerprint));
  return sb_make_directory(directory);
}

static const char *path_of(const run_store *store, const job *j) {
  const char *key = job_key(j);
  return text_of("%s/%s-%s.json", store->directory, task_name_at(j->task),
                 hash_text(key, strlen(key)));
}

sb_record *stored_record(const run_store *store, const job *j) {
  json_t *stored = json_load_file(path_of(store, j), 0, NULL);
  sb_record *record = allocated(1, sizeof *record);
  *record = sb_empty_record();
  const bool usable = sb_text_is(stored, "build", store->fingerprint) &&
                      json_equal(json_object_get(stored, "job"), job_json(j)) &&
                      sb_schema_decode(program_arena(), &sb_record_schema,
                                       json_object_get(stored, "record"), record) == SB_OK &&
                      record->status != SB_NONE;
  json_decref(stored);
  return usable ? record : NULL;
}

sb_status store_record(const run_store *store, const job *j, const sb_record *record) {
  return save_json(path_of(store, j),
                   kept(json_pack("{s:s, s:O, s:O}", "build", store->fingerprint, "job",
                                  job_json(j), "record", record_json(record, 0))));
}

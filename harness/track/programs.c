#include "harness/track/programs.h"

#include "core/base/process.h"
#include "harness/jobs/build_info.h"
#include "harness/jobs/engine.h"
#include "harness/jobs/machine.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { NAME_DIGITS = 16, KEPT_SECONDS = 30 * 24 * 3600 };
static const size_t program_limit = (size_t)1 << 30U;

static bool is_name(const char *text) {
  return text && strlen(text) == NAME_DIGITS && !text[strspn(text, "0123456789abcdef")];
}

sb_status open_shelf(const char *folder, const char *repository, const char *store,
                     program_shelf *shelf) {
  const char *cache = getenv("XDG_CACHE_HOME");
  char own[PATH_MAX];
  char history[PATH_MAX];
  if (!folder && !(cache && *cache) && !getenv("HOME"))
    return SB_FAIL(SB_BAD_INPUT,
                   "there is no home folder to keep programs in; give --programs DIR");
  if (!folder)
    folder = text_of("%s/stokesbench/programs",
                     cache && *cache ? cache : text_of("%s/.cache", getenv("HOME")));
  if (sb_make_directory(folder) != SB_OK || !realpath(folder, own))
    return SB_FAIL(SB_IO_ERROR, "cannot keep programs in %s; give --programs DIR", folder);
  *shelf =
      (program_shelf){text_of("%s", own), {repository, build_info.commit}, kept(json_object())};
  if (realpath(store, history) &&
      strncmp(text_of("%s/", own), text_of("%s/", history), strlen(history) + 1) == 0)
    return SB_FAIL(SB_BAD_INPUT,
                   "the programs' folder %s lies in the history, which others may write to",
                   folder);
  return SB_OK;
}

static sb_status copy_program(sb_arena *arena, const char *from, const char *to) {
  sb_bytes bytes;
  sb_output *output = NULL;
  SB_TRY(sb_read_file(arena, from, program_limit, &bytes));
  SB_TRY(sb_output_open(arena, &output, "%s", to));
  fwrite(bytes.data, 1, bytes.size, output->stream);
  if (fchmod(fileno(output->stream), S_IRWXU) != 0)
    return SB_FAIL(SB_IO_ERROR, "cannot make %s a program: %s", to, strerror(errno));
  return sb_output_commit(output);
}

/* With the engine that stands in `beside`, if there is one. */
static sb_status shelve(const program_shelf *shelf, const char *name, const char *program,
                        const char *beside) {
  const char *folder = text_of("%s/%s", shelf->folder, name);
  const char *engine = text_of("%s/" ENGINE_PROGRAM, beside);
  sb_arena scratch = {0};
  SB_TRY(sb_make_directory(folder));
  sb_status status = access(engine, X_OK) == 0
                         ? copy_program(&scratch, engine, text_of("%s/" ENGINE_PROGRAM, folder))
                         : SB_OK;
  if (status == SB_OK)
    status = copy_program(&scratch, program, text_of("%s/stokesbench", folder));
  sb_arena_free(&scratch);
  return status;
}

/* A kept program may have lost a library since, or be for another processor. */
static bool take_down(const program_shelf *shelf, const char *name, const char **path) {
  *path = text_of("%s/%s/stokesbench", shelf->folder, name);
  sb_process run = {(const char *const[]){*path, "solve", "-n", "1", NULL}, .merge_errors = true};
  (void)utimensat(AT_FDCWD, text_of("%s/%s", shelf->folder, name), NULL, 0);
  return sb_process_run(program_arena(), &run) == SB_OK && run.exit_status == 0;
}

sb_status keep_own_program(const program_shelf *shelf, const char **name, const char **path) {
  SB_TRY(program_hash(name));
  *path = text_of("%s/%s/stokesbench", shelf->folder, *name);
  return shelve(shelf, *name, "/proc/self/exe", program_folder());
}

sb_status program_of_commit(program_shelf *shelf, const char *commit, const char **path) {
  const json_t *machine = describe_machine();
  const char *recipe = text_of("%s %s %s", commit, sb_text(machine, "compiler"),
                               sb_text(machine, "processor_model"));
  for (const char *const *variable = build_info.make_variables; *variable; variable++)
    recipe = joined(recipe, " ", *variable);
  const char *name = hash_text(recipe, strlen(recipe));
  const char *folder = NULL;
  if (take_down(shelf, name, path))
    return SB_OK;
  SB_TRY(build_commit(&shelf->source, commit, &folder));
  return shelve(shelf, name, text_of("%s/stokesbench", folder), folder);
}

static sb_status find_program(program_shelf *shelf, const json_t *run, const char **path) {
  const json_t *machine = json_object_get(run, "machine");
  if (is_name(sb_text(run, "program")) && take_down(shelf, sb_text(run, "program"), path))
    return SB_OK;
  if (sb_flag(machine, "dirty"))
    return SB_FAIL(SB_IO_ERROR, "it was built from a modified tree");
  SB_TRY(check_trusted(&shelf->source, sb_text(machine, "commit")));
  return program_of_commit(shelf, sb_text(machine, "commit"), path);
}

sb_status program_of_run(program_shelf *shelf, const json_t *run, const char **path) {
  json_t *known = json_object_get(shelf->found, sb_text(run, "id"));
  if (!known) {
    const sb_status status = find_program(shelf, run, path);
    json_object_set(shelf->found, sb_text(run, "id"), known = kept(json_object()));
    if (status == SB_OK)
      json_object_set_new(known, "path", json_string_nocheck(*path));
    else
      put_text(known, "failure", sb_error_message());
  }
  *path = sb_text(known, "path");
  return *path ? SB_OK
               : SB_FAIL(SB_IO_ERROR, "its program is not kept here and cannot be built: %s",
                         sb_text(known, "failure"));
}

void prune_shelf(const program_shelf *shelf) {
  DIR *folder = opendir(shelf->folder);
  for (const struct dirent *entry = NULL; folder && (entry = readdir(folder));) {
    const char *path = text_of("%s/%s", shelf->folder, entry->d_name);
    struct stat found;
    if (!is_name(entry->d_name) || lstat(path, &found) != 0 ||
        found.st_mtime + KEPT_SECONDS > time(NULL))
      continue;
    (void)unlink(text_of("%s/stokesbench", path));
    (void)unlink(text_of("%s/" ENGINE_PROGRAM, path));
    (void)rmdir(path);
  }
  if (folder)
    (void)closedir(folder);
}

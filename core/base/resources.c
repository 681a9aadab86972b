#include "core/base/resources.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

double sb_seconds(void) {
  struct timespec now = {0};
  (void)clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The number after `key` at the start of a line, or NaN. fmin() passes over a NaN. */
static double read_number(const char *path, const char *key) {
  FILE *file = fopen(path, "r");
  if (!file)
    return NAN;
  double value = NAN;
  char line[256];
  while (isnan(value) && fgets(line, sizeof line, file))
    if (strncmp(line, key, strlen(key)) == 0) {
      char *end = NULL;
      const double parsed = strtod(line + strlen(key), &end);
      if (end != line + strlen(key))
        value = parsed;
    }
  (void)fclose(file);
  return value;
}

static double process_bytes(const char *key) {
  return 1024 * read_number("/proc/self/status", key);
}

static double room_under_limit(int resource, const char *usage_key) {
  struct rlimit limit;
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
    return INFINITY;
  return (double)limit.rlim_cur - fmax(process_bytes(usage_key), 0);
}

double sb_memory_available(void) {
  double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  bytes = fmin(bytes, 1024 * read_number("/proc/meminfo", "MemAvailable:"));
  const double group_limit = fmin(read_number("/sys/fs/cgroup/memory.max", ""),
                                  read_number("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""));
  bytes = fmin(bytes, group_limit - process_bytes("VmRSS:"));
  bytes = fmin(bytes, room_under_limit(RLIMIT_AS, "VmSize:"));
  return fmax(fmin(bytes, room_under_limit(RLIMIT_DATA, "VmData:")), 0);
}

sb_status sb_memory_require(double bytes, const char *purpose) {
  const double available = sb_memory_available();
  if (bytes > available)
    return SB_FAIL(SB_NO_MEMORY,
                   "not enough memory for %s: about %.3g GB needed, %.3g GB available", purpose,
                   bytes / 1e9, available / 1e9);
  return SB_OK;
}

double sb_peak_megabytes(void) {
  /* ru_maxrss would include the peak of the process that started this one. */
  const double peak = process_bytes("VmHWM:");
  if (!isnan(peak))
    return peak / 1e6;
  struct rusage usage;
  return getrusage(RUSAGE_SELF, &usage) == 0 ? 1024 * (double)usage.ru_maxrss / 1e6 : NAN;
}

void sb_peak_reset(void) {
  FILE *file = fopen("/proc/self/clear_refs", "w");
  if (file) {
    (void)fputs("5", file);
    (void)fclose(file);
  }
}

#include "core/base/resources.h"

#include <limits.h>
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

/* The least limit of a group and of those above it. Shortens `group`. */
static double least_limit(const char *root, const char *mount, char *group, const char *file) {
  double least = INFINITY;
  for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
    char path[PATH_MAX];
    *end = '\0';
    if (snprintf(path, sizeof path, "%s/sys/fs/cgroup%s%s/%s", root, mount, group, file) < PATH_MAX)
      least = fmin(least, read_number(path, ""));
  }
  return least;
}

/* A line is "0::GROUP" in version 2, and "N:CONTROLLERS:GROUP" in version 1. */
double sb_group_memory_limit(const char *root) {
  char line[PATH_MAX];
  (void)snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
  FILE *file = fopen(line, "r");
  double least = INFINITY;
  while (file && fgets(line, sizeof line, file)) {
    char *group = line;
    line[strcspn(line, "\n")] = '\0';
    (void)strsep(&group, ":");
    const char *controllers = strsep(&group, ":");
    if (group && !*controllers)
      least = fmin(least, least_limit(root, "", group, "memory.max"));
    else if (group && strstr(controllers, "memory"))
      least = fmin(least, least_limit(root, "/memory", group, "memory.limit_in_bytes"));
  }
  if (file)
    (void)fclose(file);
  return least;
}

double sb_address_space_available(void) {
  return fmin(room_under_limit(RLIMIT_AS, "VmSize:"), room_under_limit(RLIMIT_DATA, "VmData:"));
}

double sb_memory_available(void) {
  double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  bytes = fmin(bytes, 1024 * read_number("/proc/meminfo", "MemAvailable:"));
  bytes = fmin(bytes, sb_group_memory_limit("") - process_bytes("VmRSS:"));
  return fmax(fmin(bytes, sb_address_space_available()), 0);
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

#include "harness/track/series.h"

#include "core/linalg/vector.h"
#include "harness/track/calibration.h"

enum {
  RECENT = 10,
  NOISE_RUNS = 20,
  LOAD_RUNS = 30,
  ANCHOR = 5,
  DRIFT_RUNS = 3,
  MAX_SAMPLES = 4096
};

static const double busy_load = 1.25;
static const double shortest_seconds = 0.01;
static const double least_step = 0.06;
static const double least_drift = 0.10;
static const double deviations = 4;

double lower_quartile(json_t *samples) {
  double values[MAX_SAMPLES];
  const size_t count = SB_MIN(json_array_size(samples), MAX_SAMPLES);
  for (size_t i = 0; i < count; i++)
    values[i] = sb_json_value(json_array_get(samples, i));
  sb_sort(count, values);
  return count ? values[(count - 1) / 4] : NAN;
}

static double calibration_of(const json_t *pass, const char *part) {
  return lower_quartile(json_object_get(json_object_get(pass, "calibration"), part));
}

/* A pass's load is the most by which a part of the calibration exceeds its usual time. A part that
 * is far faster counts too: a virtual machine moved to other cores is faster at some things and
 * slower at others. */
static json_t *measure_loads(json_t *runs) {
  json_t *loads = kept(json_array());
  FOR_EACH (run, runs)
    json_array_append_new(loads, json_array());
  const size_t count = json_array_size(runs);
  for (size_t r = 0; r < count; r++) {
    const size_t first = SB_MIN(r - SB_MIN(r, LOAD_RUNS / 2), count - SB_MIN(count, LOAD_RUNS));
    FOR_EACH (pass, json_object_get(json_array_get(runs, r), "passes")) {
      double load = 1;
      for (const char *const *part = calibration_parts; *part; part++) {
        double usual[LOAD_RUNS];
        const size_t window = SB_MIN(count, LOAD_RUNS);
        for (size_t i = 0; i < window; i++)
          usual[i] = calibration_of(
              json_array_get(json_object_get(json_array_get(runs, first + i), "passes"), 0), *part);
        sb_sort(window, usual);
        const double ratio = calibration_of(pass, *part) / usual[(window - 1) / 3];
        load = fmax(load, ratio < 1 / busy_load ? 1 / ratio : ratio);
      }
      json_array_append_new(json_array_get(loads, r), json_real(fmin(load, 1e6)));
    }
  }
  return loads;
}

lineage lineage_of(const history *all, const json_t *run) {
  lineage line = {all, kept(json_array())};
  FOR_EACH (other, all->runs) {
    if (same_configuration(run, other))
      json_array_append(line.runs, other);
    if (other == run)
      break;
  }
  line.loads = measure_loads(line.runs);
  return line;
}

bool is_accepted(const history *all, const json_t *run, const char *name) {
  FOR_EACH (acceptance, all->acceptances)
    FOR_EACH (accepted, sb_text_is(acceptance, "run", sb_text(run, "id"))
                            ? json_object_get(acceptance, "benchmarks")
                            : NULL)
      if (strcmp(json_string_value(accepted), name) == 0)
        return true;
  return false;
}

/* Noise only ever adds time, so the least sample is the steadiest. */
static time_point measure_point(const json_t *run, const json_t *loads, const char *name,
                                const char *phase) {
  time_point p = {run,
                  INFINITY,
                  .load = INFINITY,
                  .raw = INFINITY,
                  .calibrated = INFINITY,
                  .reference = NAN,
                  .ratio = NAN,
                  .threshold = NAN};
  double all[MAX_SAMPLES];
  size_t count = 0;
  FOR_EACH (pass, json_object_get(run, "passes")) {
    const double load = sb_json_value(json_array_get(loads, pass_index));
    double least = INFINITY;
    FOR_EACH (sample,
              json_object_get(json_object_get(json_object_get(pass, "seconds"), name), phase)) {
      least = fmin(least, sb_json_value(sample));
      p.most = fmax(p.most, sb_json_value(sample));
      if (count < MAX_SAMPLES)
        all[count++] = sb_json_value(sample);
    }
    if (isinf(least))
      continue;
    p.least = fmin(p.least, least);
    p.load = fmin(p.load, load);
    if (load <= busy_load) {
      p.quiet_passes++;
      p.raw = fmin(p.raw, least);
      p.calibrated = fmin(p.calibrated, least / load);
    }
  }
  p.median = median_of(all, count);
  return p;
}

/* The runs since the last baseline that passed. */
typedef struct {
  const time_point **points;
  int count;
  const time_point *best; /* the middle of the fastest ANCHOR in a row */
  double anchor;
} good_runs;

static double recent_median(const good_runs *good, int most, bool raw) {
  double values[NOISE_RUNS];
  const int count = SB_MIN(good->count, most);
  for (int i = 0; i < count; i++)
    values[i] = raw ? good->points[good->count - 1 - i]->raw
                    : good->points[good->count - 1 - i]->calibrated;
  return median_of(values, (size_t)count);
}

/* The relative standard deviation, from the steps between runs, which a lasting change barely
 * moves. */
static double noise_of(const good_runs *good) {
  double steps[NOISE_RUNS];
  const int count = SB_MIN(good->count - 1, NOISE_RUNS);
  for (int i = 0; i < count; i++)
    steps[i] = fabs(log(good->points[good->count - 1 - i]->calibrated /
                        good->points[good->count - 2 - i]->calibrated));
  return count > 0 ? 1.4826 / sqrt(2) * median_of(steps, (size_t)count) : 0;
}

static void admit(good_runs *good, const time_point *p) {
  good->points[good->count++] = p;
  const double level = recent_median(good, ANCHOR, true);
  if (good->count >= ANCHOR && !(level >= good->anchor)) {
    good->anchor = level;
    good->best = good->points[good->count - 1 - ANCHOR / 2];
  }
}

static void judge_drift(const good_runs *good, double noise, time_point *p) {
  double latest[DRIFT_RUNS] = {p->calibrated};
  const double threshold = fmax(least_drift, deviations * noise);
  if (good->count < ANCHOR + DRIFT_RUNS)
    return;
  for (int i = 1; i < DRIFT_RUNS; i++)
    latest[i] = good->points[good->count - i]->calibrated;
  const double ratio = fmin(p->calibrated, median_of(latest, DRIFT_RUNS)) / good->anchor;
  if (ratio > 1 + threshold) {
    p->verdict = DRIFTED;
    p->reference = good->anchor;
    p->ratio = ratio;
    p->threshold = threshold;
    p->last_good = good->best->run;
  }
}

static void judge_point(const good_runs *good, time_point *p) {
  const double noise = noise_of(good);
  p->reference = recent_median(good, RECENT, true);
  p->ratio = fmin(p->raw / p->reference, p->calibrated / recent_median(good, RECENT, false));
  /* A short history knows neither its level nor its noise well. */
  p->threshold = fmax(least_step * (1 + 3.0 / good->count), deviations * noise);
  p->last_good = good->points[good->count - 1]->run;
  p->verdict = p->ratio > 1 + p->threshold                          ? SLOWER
               : p->raw / p->reference < 1 / (1 + 2 * p->threshold) ? FASTER
                                                                    : STEADY;
  if (p->verdict == STEADY)
    judge_drift(good, noise, p);
  if (p->verdict >= SLOWER && p->quiet_passes < 2)
    p->verdict = SUSPECT;
}

sb_status judge_series(sb_arena *arena, const lineage *line, const json_t *benchmark,
                       const char *phase, time_series *series) {
  const char *name = sb_text(benchmark, "name");
  good_runs good = {.anchor = NAN};
  const json_t *first_bad = NULL;
  *series = (time_series){0};
  SB_ALLOC(arena, series->points, json_array_size(line->runs));
  good.points = sb_arena_allocate(arena, json_array_size(line->runs), sizeof(const time_point *));
  if (!good.points)
    return SB_NO_MEMORY;
  FOR_EACH (run, line->runs) {
    time_point *p = &series->points[series->count];
    *p = measure_point(run, json_array_get(line->loads, run_index), name, phase);
    if (isinf(p->least) || !json_equal(json_object_get(benchmark_named(run, name), "command"),
                                       json_object_get(benchmark, "command")))
      continue;
    series->count++;
    if (is_accepted(line->all, run, name))
      good = (good_runs){good.points, .anchor = NAN};
    if (p->quiet_passes == 0 || p->raw < shortest_seconds)
      p->verdict = NOT_JUDGED;
    else if (good.count > 0)
      judge_point(&good, p);
    if (p->verdict <= FASTER)
      admit(&good, p);
    first_bad = p->verdict <= FASTER                    ? NULL
                : first_bad || p->verdict == NOT_JUDGED ? first_bad
                                                        : run;
    p->first_bad = first_bad;
  }
  return SB_OK;
}

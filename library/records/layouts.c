/* The tables in which records are shown. */
#include "library/records/record.h"

#include <string.h>

#define SYSTEM_FIELDS                                                                              \
  "case", "degree", "elements", "mesh", "grading", "param_", "cpen", "nu", "reaction", "density",  \
      "solver"
#define ERROR_FIELDS "error_velocity_h1", "error_velocity_l2", "error_pressure_l2"

static const char *const solve_fields[] = {SYSTEM_FIELDS,
                                           "preset",
                                           "ranks",
                                           "inner_tol",
                                           "n_u",
                                           "n_p",
                                           "nonlinear_iterations",
                                           "iterations",
                                           "inner_mean_a",
                                           "inner_mean_q",
                                           "residual",
                                           "div_max",
                                           ERROR_FIELDS,
                                           "force_x",
                                           "force_y",
                                           "force_z",
                                           "torque_z",
                                           "assembly_seconds",
                                           "setup_seconds",
                                           "solve_seconds",
                                           "heat_seconds",
                                           "peak_mb",
                                           "status",
                                           NULL};

static const char *const spectrum_fields[] = {
    SYSTEM_FIELDS,   "cpen_critical", "beta0",         "beta0_order", "cb",
    "gamma_a_min",   "gamma_a_max",   "gamma_q_min",   "gamma_q_max", "eig_neg_min",
    "bound_neg_min", "eig_neg_max",   "bound_neg_max", "eig_pos_min", "bound_pos_min",
    "eig_pos_max",   "bound_pos_max", "eig_abs_min",   "eig_abs_max", "iteration_bound",
    "iterations",    ERROR_FIELDS,    "ic0_a_min",     "ic0_a_max",   "ic0_a_cg_bound",
    "ic0_q_min",     "ic0_q_max",     "role",          "status",      NULL};

enum { MAX_COLUMNS = 256 };

/* A reaction or a density of 0 is none, and beside the four limits the moduli say nothing new. */
static bool shows(const json_t *record, const char *key) {
  const json_t *value = json_object_get(record, key);
  if (!value || json_is_null(value))
    return false;
  if (strcmp(key, "reaction") == 0 || strcmp(key, "density") == 0)
    return json_number_value(value) != 0;
  return strncmp(key, "eig_abs_", strlen("eig_abs_")) != 0 ||
         isnan(sb_number(record, "eig_neg_min"));
}

static bool any_has(const json_t *records, const char *key) {
  for (size_t i = 0; i < json_array_size(records); i++)
    if (shows(json_array_get(records, i), key))
      return true;
  return false;
}

/* Adds the fields that start with `prefix` and are no lists, and returns the new count. */
static int add_columns(const json_t *records, const char *prefix, sb_column *columns, int count) {
  for (size_t i = 0; i < json_array_size(records); i++) {
    const char *key = NULL;
    const json_t *value = NULL;
    json_object_foreach (json_array_get(records, i), key, value) {
      int known = 0;
      while (known < count && strcmp(columns[known].key, key) != 0)
        known++;
      if (known == count && count < MAX_COLUMNS - SB_COUNT(spectrum_fields) &&
          !json_is_array(value) && strncmp(key, prefix, strlen(prefix)) == 0)
        columns[count++] = (sb_column){.key = key};
    }
  }
  return count;
}

static int main_columns(unsigned kind, const json_t *records, sb_column *columns) {
  int count = 0;
  bool shown = true; /* a joined column goes with the cell that it joins */
  for (const char *const *name = kind == SB_SOLVE ? solve_fields : spectrum_fields; *name; name++) {
    if (sb_key_named(&sb_record_schema, *name)->type == SB_KEY_PARAMETERS) {
      count = add_columns(records, *name, columns, count);
      continue;
    }
    columns[count] = sb_record_column(*name);
    if (columns[count].joint == SB_OWN_CELL)
      shown = any_has(records, *name);
    count += shown;
  }
  return count;
}

/* Up to the first result. */
static int count_settings(const sb_column *columns, int count) {
  static const char *const settings[] = {SYSTEM_FIELDS, "preset", "ranks", "inner_tol"};
  for (int c = 0; c < count; c++) {
    const sb_key *key = sb_key_named(&sb_record_schema, columns[c].key);
    bool is_setting = false;
    for (int i = 0; i < SB_COUNT(settings); i++)
      is_setting = is_setting || key == sb_key_named(&sb_record_schema, settings[i]);
    if (!is_setting)
      return c;
  }
  return count;
}

sb_status sb_records_write(FILE *out, sb_format format, unsigned kind, const json_t *records) {
  sb_column columns[MAX_COLUMNS];
  sb_table table = {.caption = kind == SB_SOLVE
                                   ? "Solves of the Stokes system."
                                   : "Constants and limiting eigenvalues, with the bounds of "
                                     "Wathen and Silvester's theorem.",
                    .columns = columns,
                    .column_count = format == SB_CSV ? add_columns(records, "", columns, 0)
                                                     : main_columns(kind, records, columns),
                    .rows = records};
  table.settings = count_settings(columns, table.column_count);
  return table.column_count > 0 ? sb_table_write(out, format, &table) : SB_OK;
}

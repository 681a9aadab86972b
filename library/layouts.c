/* The tables in which records are shown. */
#include "library/records.h"

#include <string.h>

#define SYSTEM_COLUMNS                                                                             \
  {"case", "case", SB_WORDS}, {"degree", "k′"}, {"elements", "n"}, {"cpen", "C_{pen}"},            \
      {"nu", "ν"}, {                                                                               \
    "solver", "solver", SB_WORDS                                                                   \
  }

static const sb_column solve_columns[] = {SYSTEM_COLUMNS,
                                          {"preset", NULL, SB_WORDS},
                                          {"ranks"},
                                          {"inner_tol", "inner tol"},
                                          {"n_u", "n_{u}"},
                                          {"n_p", "n_{p}"},
                                          {"iterations", "iter/inner"},
                                          {"inner_mean_a", NULL, SB_MEAN, SB_AFTER_SLASH},
                                          {"inner_mean_q", NULL, SB_MEAN, SB_AFTER_SLASH},
                                          {"residual", "residual", SB_SCIENTIFIC},
                                          {"div_max", "max |div|", SB_SCIENTIFIC},
                                          {"error_velocity_h1", "u error H¹", SB_SCIENTIFIC},
                                          {"error_velocity_l2", "u error L²", SB_SCIENTIFIC},
                                          {"error_pressure_l2", "p error L²", SB_SCIENTIFIC},
                                          {"assembly_seconds", "assembly s", SB_THREE_DIGITS},
                                          {"setup_seconds", "set-up s", SB_THREE_DIGITS},
                                          {"solve_seconds", "solve s", SB_THREE_DIGITS},
                                          {"peak_mb", "MB", SB_THREE_DIGITS},
                                          {"status", "status", SB_WORDS}};

static const sb_column spectrum_columns[] = {
    SYSTEM_COLUMNS,
    {"cpen_critical", "critical", SB_FOUR_PLACES},
    {"beta0", "β₀", SB_FOUR_PLACES},
    {"beta0_order", "order", SB_TWO_PLACES},
    {"cb", "C_{b}", SB_FOUR_PLACES},
    {"gamma_a_min", "γ_{A}", SB_FOUR_PLACES},
    {"gamma_a_max", "Γ_{A}", SB_FOUR_PLACES},
    {"gamma_q_min", "γ_{Q}", SB_FOUR_PLACES},
    {"gamma_q_max", "Γ_{Q}", SB_FOUR_PLACES},
    {"eig_neg_min", "λ⁻min (bound)", SB_FOUR_PLACES},
    {"bound_neg_min", NULL, SB_FOUR_PLACES, SB_IN_BRACKETS},
    {"eig_neg_max", "λ⁻max (bound)", SB_FOUR_PLACES},
    {"bound_neg_max", NULL, SB_FOUR_PLACES, SB_IN_BRACKETS},
    {"eig_pos_min", "λ^{+}min (bound)", SB_FOUR_PLACES},
    {"bound_pos_min", NULL, SB_FOUR_PLACES, SB_IN_BRACKETS},
    {"eig_pos_max", "λ^{+}max (bound)", SB_FOUR_PLACES},
    {"bound_pos_max", NULL, SB_FOUR_PLACES, SB_IN_BRACKETS},
    {"iteration_bound", "iter ≤"},
    {"iterations", "iter"},
    {"error_velocity_h1", "u error H¹", SB_SCIENTIFIC},
    {"error_velocity_l2", "u error L²", SB_SCIENTIFIC},
    {"error_pressure_l2", "p error L²", SB_SCIENTIFIC},
    {"ic0_a_min", "IC(0) of A: min/max", SB_FOUR_PLACES},
    {"ic0_a_max", NULL, SB_FOUR_PLACES, SB_AFTER_SLASH},
    {"ic0_a_cg_bound", "CG ≤"},
    {"ic0_q_min", "IC(0) of Q: min/max", SB_FOUR_PLACES},
    {"ic0_q_max", NULL, SB_FOUR_PLACES, SB_AFTER_SLASH},
    {"role", "role", SB_WORDS},
    {"status", "status", SB_WORDS}};

enum { MAX_COLUMNS = 96 };

static bool any_has(const json_t *records, const char *key) {
  for (size_t i = 0; i < json_array_size(records); i++) {
    const json_t *value = json_object_get(json_array_get(records, i), key);
    if (value && !json_is_null(value))
      return true;
  }
  return false;
}

static int main_columns(sb_record_kind kind, const json_t *records, sb_column *columns) {
  const sb_column *all = kind == SB_SOLVE_RECORDS ? solve_columns : spectrum_columns;
  const int total = kind == SB_SOLVE_RECORDS ? SB_COUNT(solve_columns) : SB_COUNT(spectrum_columns);
  int count = 0;
  bool shown = true; /* a joined column goes with the cell that it joins */
  for (int i = 0; i < total; i++) {
    if (all[i].joint == SB_OWN_CELL)
      shown = any_has(records, all[i].key);
    if (shown)
      columns[count++] = all[i];
  }
  return count;
}

static int all_columns(const json_t *records, sb_column *columns) {
  int count = 0;
  for (size_t i = 0; i < json_array_size(records); i++) {
    const char *key = NULL;
    const json_t *value = NULL;
    json_object_foreach (json_array_get(records, i), key, value) {
      int known = 0;
      while (known < count && strcmp(columns[known].key, key) != 0)
        known++;
      if (known == count && count < MAX_COLUMNS && !json_is_array(value))
        columns[count++] = (sb_column){.key = key};
    }
  }
  return count;
}

sb_status sb_records_write(FILE *out, sb_format format, sb_record_kind kind,
                           const json_t *records) {
  sb_column columns[MAX_COLUMNS];
  const sb_table table = {.caption = kind == SB_SOLVE_RECORDS
                                         ? "Solves of the Stokes system."
                                         : "Constants and limiting eigenvalues, with the bounds of "
                                           "Wathen and Silvester's theorem.",
                          .columns = columns,
                          .column_count = format == SB_CSV ? all_columns(records, columns)
                                                           : main_columns(kind, records, columns),
                          .rows = records};
  return table.column_count > 0 ? sb_table_write(out, format, &table) : SB_OK;
}

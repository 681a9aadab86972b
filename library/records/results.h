/* The results of the core and of the spectra, put into a record. What it keeps is copied to the
 * arena. */
#ifndef SB_LIBRARY_RECORDS_RESULTS_H
#define SB_LIBRARY_RECORDS_RESULTS_H

#include "core/fields/probes.h"
#include "library/records/record.h"

sb_status sb_copy_text(sb_arena *arena, const char *text, const char **copy);
sb_status sb_copy_numbers(sb_arena *arena, const double *values, size_t count, sb_numbers *copy);

sb_status sb_put_settings(sb_arena *arena, sb_record *record, const sb_settings *settings);
void sb_put_sizes(sb_record *record, const sb_sizes *sizes);
sb_status sb_put_warnings(sb_arena *arena, sb_record *record, const sb_warnings *warnings);

/* The status and the message, the latter from the last failure. Passes the status on. */
sb_status sb_put_status(sb_arena *arena, sb_record *record, sb_status status);

/* Whatever a solve has got to. */
sb_status sb_put_solve(sb_arena *arena, sb_record *record, const sb_report *solve);

sb_status sb_put_probes(sb_arena *arena, sb_record *record, int dim, size_t count,
                        const sb_probe *probes);

/* Of a solve beside a spectrum: its iterations, residual and errors. */
void sb_put_observation(sb_record *record, const sb_report *solve);

/* SB_OK, or SB_NOT_CONVERGED with a message that says where the solve stopped, and why. */
sb_status sb_solve_outcome(const sb_report *solve, double tolerance);

/* Parses record->solver, and notes the recipe and any inner tolerance that it uses. */
sb_status sb_read_recipe(sb_arena *arena, sb_record *record, sb_recipe_context context,
                         const sb_recipe **recipe);

#endif

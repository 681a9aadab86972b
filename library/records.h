/* The results of the core and of the spectra as records, with the field names of the interface. */
#ifndef SB_LIBRARY_RECORDS_H
#define SB_LIBRARY_RECORDS_H

#include "core/solvers/run.h"
#include "plots/table.h"
#include "spectra/analysis.h"

sb_status sb_put_settings(json_t *record, const sb_settings *settings);
sb_status sb_put_sizes(json_t *record, const sb_sizes *sizes);

/* The fields `status` and `message`, the latter from the last failure. */
sb_status sb_put_status(json_t *record, sb_status status);

/* The field `warning`, which is null if there is none. */
sb_status sb_put_warnings(json_t *record, const sb_warnings *warnings);

/* The results of a solve. With NULL, the same fields, all null. */
sb_status sb_put_solve(json_t *record, const sb_record *solve);

/* SB_OK, or SB_NOT_CONVERGED with a message that says where the solve stopped, and why. */
sb_status sb_solve_outcome(const sb_record *solve, double tolerance);

/* The results of an analysis; NULL as above. `tolerance` is that of the iteration bound. */
sb_status sb_put_analysis(json_t *record, const sb_analysis *analysis, double tolerance);

/* Writes records of one kind: for CSV every field that is not a list, and otherwise the main fields
 * that any of them has. */
typedef enum { SB_SOLVE_RECORDS, SB_SPECTRUM_RECORDS } sb_record_kind;
sb_status sb_records_write(FILE *out, sb_format format, sb_record_kind kind, const json_t *records);

/* The fields of a spectrum record, with its results still null. */
sb_status sb_put_spectrum_frame(json_t *record, const sb_settings *settings,
                                const char *preconditioner, const sb_sizes *sizes);

#endif

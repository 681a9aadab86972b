/* The spectrum of a study at its current penalty, put into a record. */
#ifndef SB_LIBRARY_RECORDS_SPECTRUM_H
#define SB_LIBRARY_RECORDS_SPECTRUM_H

#include "library/records/results.h"
#include "spectra/analysis.h"

typedef struct {
  const sb_recipe *recipe; /* a solver, or its form */
  bool full;
  double tolerance; /* of the iteration bound */
} sb_spectrum_request;

/* The preconditioner for a user who names none. */
static inline const char *sb_default_preconditioner(bool convects) {
  return convects ? "triangular(lu, commutator(lu))" : "ideal";
}

/* `tolerance` is that of the iteration bound. */
void sb_put_analysis(sb_record *record, const sb_analysis *analysis, double tolerance);

/* What was found before a failure stays. The record's own data go into the arena. */
sb_status sb_put_spectrum(sb_arena *arena, sb_record *record, sb_study *study,
                          const sb_spectrum_request *request);

#endif

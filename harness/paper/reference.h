/* Our own values against those of the reference run. The paper's figures are met only within wide
 * bands, or through a cause, so they alone would let much go wrong unnoticed. */
#ifndef SB_HARNESS_PAPER_REFERENCE_H
#define SB_HARNESS_PAPER_REFERENCE_H

#include "harness/paper/published.h"

/* `path` NULL reads the copy that is compiled in. The values stand in an object, by their cells. */
sb_status read_reference(const char *path, json_t **reference);

/* NaN if the reference run has no value for the cell. */
double reference_value(const json_t *reference, const cell *c);

/* NULL if the value is within the spread of its kind, or is a time; otherwise what is wrong. A NULL
 * reference accepts anything. */
const char *reference_fault(const json_t *reference, const cell *c, double value);

/* Each kind of quantity with its spread, as rows. */
json_t *spread_rows(void);

#endif

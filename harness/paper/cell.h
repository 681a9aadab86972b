/* One number of the paper: what it is, which job gives it, and how to read it from the record. */
#ifndef SB_HARNESS_PAPER_CELL_H
#define SB_HARNESS_PAPER_CELL_H

#include "harness/paper/plan.h"

enum { SPECTRUM_ELEMENTS = 32 }; /* the mesh of the whole spectra */

typedef struct {
  const char *problem;
  int degree, elements;
  double cpen;        /* 0 is the default */
  const char *solver; /* or NULL */
  double inner_tol;   /* 0 is the default */
  const char *quantity;
} cell;

/* The kinds differ in how closely a published value can be met. */
typedef enum { COUNT, PRINTED_DIGITS, ITERATIONS, INNER_MEAN, INCOMPLETE_FILL, TIME } quantity_kind;

typedef struct {
  const char *name;
  enum { FROM_SIZES, FROM_ERRORS, FROM_SOLVE, FROM_CONSTANTS, FROM_SPECTRUM } source;
  quantity_kind kind;
  const char *field; /* of the record, if it is not the name */
  bool is_order;     /* the slope of the field against h or C_pen, on logarithmic scales */
} quantity;

/* NULL if there is none of that name. */
const quantity *quantity_named(const char *name);

job cell_job(const cell *c);

/* The same for any two cells that hold the same number. */
const char *cell_key(const cell *c);

typedef struct {
  double value;            /* NaN if there is none */
  const char *mark;        /* why there is none: "skipped", or the status of the failed run */
  const sb_record *record; /* NULL if skipped */
} reading;

/* An order is taken against `previous`; without one it has neither value nor mark. */
reading read_cell(const plan *p, const cell *c, const cell *previous);

#endif

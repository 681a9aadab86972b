/* The one kind of thing that solvers are made of. A part approximates the inverse of a target, with
 * the help of the parts inside it. A new one is a file in core/parts/ and a row in vocabulary.c. */
#ifndef SB_CORE_SOLVERS_PART_H
#define SB_CORE_SOLVERS_PART_H

#include "core/krylov/iteration.h"
#include "core/system/system.h"

typedef enum {
  SB_SOLVER,               /* the outer iteration */
  SB_WHOLE_PRECONDITIONER, /* a preconditioner of the whole system */
  SB_BLOCK,                /* of a positive definite matrix */
  SB_PRESSURE_PLACE,       /* a block, or what stands only for the Schur complement */
  SB_ROLE_COUNT
} sb_role;

typedef enum {
  SB_WHOLE_SYSTEM,
  SB_VISCOUS_MATRIX,    /* A */
  SB_AUGMENTED_MATRIX,  /* A + γ DᵀWD */
  SB_MASS_MATRIX,       /* Q_ν */
  SB_STREAM_MATRIX,     /* CᵀAC */
  SB_POISSON_MATRIX,    /* L = D C⁻¹Dᵀ of bfbt, made regular */
  SB_SOLENOIDAL_MATRIX, /* A among the divergence-free velocities, in which the result must lie */
  SB_TARGET_COUNT
} sb_target_kind;

typedef struct {
  sb_target_kind kind;
  const sb_system *system;
  sb_operator product;
  const sb_csr *matrix;           /* there if any part of the recipe needs one */
  const sb_grid_matrix *stencils; /* where the product has them already */
  double gamma;                   /* of the augmented matrix */
  const double *weights;          /* of the Poisson matrix: C⁻¹ */
} sb_target;

/* What a part declares of itself. A recipe has the traits of all its parts. */
typedef unsigned sb_traits;
enum {
  SB_NONLINEAR = 1U << 0U,
  SB_UNSYMMETRIC = 1U << 1U, /* or not positive definite */
  SB_NEEDS_MATRIX = 1U << 2U,
  SB_APPROXIMATE = 1U << 3U,
  SB_COUPLES_BLOCKS = 1U << 4U,
  SB_USES_STENCILS = 1U << 5U,
  SB_NEEDS_SYMMETRY = 1U << 6U, /* of its own target */
  SB_MAKES_MATRIX = 1U << 7U /* a solver that gives its parts their matrix without the system's */
};

enum { SB_MAX_ARGUMENTS = 2, SB_MAX_OPTIONS = 2, SB_MAX_NESTING = 8 };

typedef struct {
  const char *name; /* NULL ends the list */
  sb_role role;
  sb_traits refused;
} sb_argument;

typedef struct {
  const char *name, *meaning; /* NULL ends the list */
  double standard;            /* NaN for the run's inner tolerance */
  double min, max;
  bool whole;
} sb_part_option;

typedef struct sb_part sb_part;

typedef struct sb_part_type {
  const char *name, *summary;
  sb_role role;
  sb_traits traits;
  sb_argument arguments[SB_MAX_ARGUMENTS + 1];
  sb_part_option options[SB_MAX_OPTIONS + 1];
  /* Optional, for a solver. The type of the same name that does this problem. */
  sb_status (*variant)(const sb_discretization *discretization, const struct sb_part_type **type);
  /* Optional, for a solver. Its argument may then be left out, and this is the part that suits. */
  const struct sb_part_type *(*choose)(const sb_discretization *discretization);
  /* Sets part->own, or for a solver part->method and the preconditioner in part->own. */
  sb_status (*setup)(sb_arena *arena, sb_part *part);
  /* Optional. M itself, within the pattern of the target, which lets an eigensolver shift. */
  sb_status (*as_matrix)(sb_arena *arena, const sb_part *part, sb_csr *matrix,
                         sb_operator *product);
  const void *context;
} sb_part_type;

typedef struct sb_recipe {
  const sb_part_type *type;
  const struct sb_recipe *arguments[SB_MAX_ARGUMENTS];
  double options[SB_MAX_OPTIONS];
  sb_traits traits;
  const struct sb_recipe *with_reaction; /* what its name stands for then; or NULL */
} sb_recipe;

/* The smaller system on which a solver iterates, if it is not its target. */
typedef struct {
  sb_operator matrix, preconditioner;
  sb_operator projection; /* onto the vectors that it uses; no rows if it uses all */
} sb_reduced_system;

struct sb_part {
  const sb_recipe *recipe;
  sb_target target;
  sb_operator own;
  sb_operator inverse; /* the same, counted and timed */
  sb_method method;
  sb_reduced_system reduced;
  void *state;
  sb_part *first_inside, *next; /* in the order in which they were built */
  int64_t calls;
  const int64_t *steps;                 /* of an inner iteration, or NULL */
  int64_t lower_entries, upper_entries; /* of an incomplete or an LU factorization */
  double setup_seconds, apply_seconds;  /* with the parts inside */
};

/* "A", "Q" and so on. */
const char *sb_target_name(sb_target_kind kind);

/* The whole system, A or Q_ν. */
sb_target sb_system_target(const sb_system *system, sb_target_kind kind);

/* `outer` is the part that will use it, or NULL. */
sb_status sb_part_build(sb_arena *arena, sb_part *outer, const sb_recipe *recipe,
                        const sb_target *target, sb_part **part);

/* Builds the part of an argument, and gives its operator. */
sb_status sb_part_inside(sb_arena *arena, sb_part *outer, int argument, const sb_target *target,
                         sb_operator *inverse);

#endif

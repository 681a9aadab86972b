/* The two blocks of a preconditioner diag(M_A, M_Q), as an eigensolver needs them. */
#ifndef SB_SPECTRA_BLOCKS_H
#define SB_SPECTRA_BLOCKS_H

#include "core/solvers/recipe.h"
#include "spectra/study.h"

typedef struct {
  sb_operator inverse;
  /* M itself, if it is known: within the pattern of the block that it stands for. */
  const sb_csr *matrix;
  sb_operator product;
  bool exact; /* M is that block */
} sb_block;

typedef struct {
  sb_block velocity, pressure;
} sb_block_pair;

/* The blocks of a linear, block-diagonal form at the study's penalty. */
sb_status sb_block_pair_create(sb_arena *arena, const sb_study *study, const sb_recipe *form,
                               sb_block_pair *pair);

/* Q_ν as its own preconditioner. */
sb_block sb_exact_pressure_block(const sb_study *study);

/* Deflates the constant pressure from a pencil whose last block of M is `pressure`. */
sb_status sb_deflate_pressure(sb_arena *arena, const sb_study *study, const sb_block *pressure,
                              double value, sb_pencil *pencil);

/* 𝒜 x = λ diag(M_A, M_Q) x */
sb_status sb_saddle_pencil(sb_arena *arena, sb_study *study, const sb_block_pair *blocks,
                           sb_pencil *pencil);

#endif

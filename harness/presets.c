/* The named configurations of PETSc. docs/petsc.md says how they were chosen. */
#include "harness/engine.h"

#define MINRES "-ksp_type minres -pc_type fieldsplit -pc_fieldsplit_type additive"
#define TRIANGULAR                                                                                 \
  "-ksp_type fgmres -ksp_gmres_restart 100 -pc_type fieldsplit -pc_fieldsplit_type schur "         \
  "-pc_fieldsplit_schur_fact_type upper"
#define BLOCKS " -fieldsplit_u_ksp_type preonly -fieldsplit_p_ksp_type preonly"

typedef enum { BOOMERAMG, GAMG, CHOLESKY, WHOLE } velocity_method;

static const struct {
  const char *name, *outer;
  velocity_method velocity;
} presets[] = {
    {"boomeramg", MINRES BLOCKS, BOOMERAMG},
    {"gamg", MINRES BLOCKS, GAMG},
    {"cholesky", MINRES BLOCKS, CHOLESKY},
    {"schur", TRIANGULAR BLOCKS, BOOMERAMG},
    {"mumps",
     "-ksp_type preonly -pc_type cholesky -pc_factor_mat_solver_type mumps -mat_mumps_icntl_14 60",
     WHOLE}};

const char *preset_name(int position) {
  return position < SB_COUNT(presets) ? presets[position].name : NULL;
}

/* The options of a block, each written as "-@name". */
static const char *with_prefix(const char *prefix, const char *options) {
  const char *text = "";
  for (char *rest = text_of("%s", options); rest;)
    text = joined(text, prefix, strsep(&rest, "@"));
  return text;
}

static const char *cholesky(int ranks) {
  return ranks == 1 ? " -@pc_type cholesky -@pc_factor_mat_solver_type cholmod"
                    : " -@pc_type cholesky -@pc_factor_mat_solver_type mumps";
}

static const char *velocity_options(velocity_method method, int dim, int ranks) {
  if (method == CHOLESKY)
    return cholesky(ranks);
  if (method == GAMG)
    return " -@pc_type gamg -@pc_gamg_threshold 0.01 -@mg_levels_ksp_type chebyshev "
           "-@mg_levels_pc_type sor";
  return text_of(" -@pc_type hypre -@pc_hypre_boomeramg_coarsen_type HMIS "
                 "-@pc_hypre_boomeramg_interp_type ext+i -@pc_hypre_boomeramg_P_max 4"
                 " -@pc_hypre_boomeramg_strong_threshold %s",
                 dim == 2 ? "0.25" : "0.5");
}

const char *preset_options(const char *name, int dim, int ranks) {
  int i = 0;
  while (i + 1 < SB_COUNT(presets) && strcmp(presets[i].name, name) != 0)
    i++;
  if (presets[i].velocity == WHOLE)
    return presets[i].outer;
  /* ILU(0) of a Kronecker product of bands is exact. Between ranks it needs the overlap. */
  const char *pressure =
      ranks == 1 ? " -@pc_type ilu"
                 : " -@pc_type asm -@pc_asm_type basic -@pc_asm_overlap 2 -@sub_pc_type ilu";
  return text_of("%s%s%s", presets[i].outer,
                 with_prefix("fieldsplit_u_", velocity_options(presets[i].velocity, dim, ranks)),
                 with_prefix("fieldsplit_p_", pressure));
}

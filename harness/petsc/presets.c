/* The named configurations of PETSc. docs/petsc.md says how they were chosen. */
#include "harness/jobs/engine.h"

/* From PETSc 3.19 on MINRES stops at a solution of norm 6.7e7, unless it is given a radius. */
#define MINRES                                                                                     \
  "-ksp_type minres -ksp_minres_radius 1e300 -pc_type fieldsplit -pc_fieldsplit_type additive"
/* The GMRES of `mg`. PETSc's default, classical Gram–Schmidt, stalls long before 1e-12. */
#define TRIANGULAR                                                                                 \
  "-ksp_type fgmres -ksp_gmres_modifiedgramschmidt -ksp_gmres_restart 200 -pc_type fieldsplit "    \
  "-pc_fieldsplit_type schur -pc_fieldsplit_schur_fact_type upper"
#define BLOCKS " -fieldsplit_u_ksp_type preonly -fieldsplit_p_ksp_type preonly"

typedef enum { BOOMERAMG, GAMG, GAMG_CHEBYSHEV, GAMG_RICHARDSON, CHOLESKY, WHOLE } velocity_method;

static const struct {
  const char *name, *outer;
  velocity_method velocity;
} presets[] = {
    {"boomeramg", MINRES BLOCKS, BOOMERAMG},
    {"gamg", MINRES BLOCKS, GAMG},
    {"cholesky", MINRES BLOCKS, CHOLESKY},
    {"schur", TRIANGULAR BLOCKS, GAMG_CHEBYSHEV},
    {"schur-richardson", TRIANGULAR BLOCKS, GAMG_RICHARDSON},
    {"schur-cholesky", TRIANGULAR BLOCKS, CHOLESKY},
    /* With MUMPS's own scaling, the 3D factors on several ranks are too inaccurate to refine. */
    {"mumps",
     "-ksp_type preonly -pc_type cholesky -pc_factor_mat_solver_type mumps -mat_mumps_icntl_14 60 "
     "-mat_mumps_icntl_8 0",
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

/* Point smoothers do poorly on smooth splines, so every multigrid smooths with ILU(0). */
#define AGGREGATION                                                                                \
  " -@pc_type gamg -@pc_gamg_threshold -1 -@mg_levels_ksp_max_it 1 -@mg_levels_sub_pc_type ilu "   \
  "-@mg_levels_sub_pc_factor_shift_type inblocks"

/* Block Jacobi over c colours of ranks has its spectrum below c, and a smoother must keep it
 * below 2. Boxes take 2^dim colours. */
static const char *damping(int dim, int ranks) {
  const int colours = SB_MIN(ranks, dim == 2 ? 4 : 8);
  return colours > 2 ? text_of(" -@pc_hypre_boomeramg_relax_weight_level %.3g,0", 2.0 / colours)
                     : "";
}

static const char *velocity_options(velocity_method method, int dim, int ranks, bool wide_indices) {
  if (method == CHOLESKY)
    return cholesky(ranks);
  if (method == GAMG)
    return AGGREGATION " -@mg_levels_ksp_type chebyshev -@mg_levels_pc_type bjacobi";
  if (method == GAMG_CHEBYSHEV)
    return AGGREGATION
        " -@mg_levels_ksp_type chebyshev -@mg_levels_ksp_max_it 2 -@mg_levels_pc_type asm";
  if (method == GAMG_RICHARDSON)
    return AGGREGATION " -@mg_levels_ksp_type richardson -@mg_levels_pc_type asm";
  /* With 64-bit indices hypre has no Euclid, so its symmetric Gauss–Seidel stays. */
  const char *smoother =
      wide_indices
          ? ""
          : " -@pc_hypre_boomeramg_smooth_type Euclid -@pc_hypre_boomeramg_smooth_num_levels 1 "
            "-@pc_hypre_boomeramg_eu_level 0 -@pc_hypre_boomeramg_eu_bj 1";
  return text_of(" -@pc_type hypre -@pc_hypre_boomeramg_coarsen_type HMIS "
                 "-@pc_hypre_boomeramg_interp_type ext+i -@pc_hypre_boomeramg_P_max 4%s%s"
                 " -@pc_hypre_boomeramg_strong_threshold %s",
                 smoother, damping(dim, ranks), dim == 2 ? "0.25" : "0.5");
}

const char *preset_options(const char *name, int dim, int ranks, bool wide_indices) {
  int i = 0;
  while (i + 1 < SB_COUNT(presets) && strcmp(presets[i].name, name) != 0)
    i++;
  if (presets[i].velocity == WHOLE)
    return presets[i].outer;
  /* ILU(0) of a Kronecker product of bands is exact. With this overlap it stays so nearly exact
   * between ranks that MINRES takes it for symmetric. */
  const char *pressure =
      ranks == 1 ? " -@pc_type ilu"
                 : " -@pc_type asm -@pc_asm_type restrict -@pc_asm_overlap 3 -@sub_pc_type ilu";
  return text_of(
      "%s%s%s", presets[i].outer,
      with_prefix("fieldsplit_u_", velocity_options(presets[i].velocity, dim, ranks, wide_indices)),
      with_prefix("fieldsplit_p_", pressure));
}

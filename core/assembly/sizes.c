#include "core/assembly/sizes.h"

#include "core/base/resources.h"

/* A function near an interface has about as many neighbours across it as it has on its own side. */
sb_sizes sb_assembly_sizes(const sb_discretization *discretization) {
  sb_sizes sizes = sb_discretization_sizes(discretization);
  sizes.nnz_a = 0;
  for (int p = 0; p < discretization->patch_count; p++) {
    const sb_space *space = &discretization->patches[p].space;
    const int64_t entries = sb_pattern_sizes(space).nnz_a;
    sizes.nnz_a += entries;
    for (int side = 0; side < 2 * space->dim; side++)
      sizes.nnz_a += space->sides[side] == SB_JOINED ? entries / space->pressure.size[side / 2] : 0;
  }
  return sizes;
}

sb_status sb_sizes_fit(const sb_sizes *sizes) {
  const double bytes_per_entry = 12 + 9; /* CSR, and the sliced copy */
  if (sizes->nnz_a > SB_INDEX_MAX)
    return SB_FAIL(SB_TOO_LARGE, "the %.3g entries of A are too many for the 32-bit index type",
                   (double)sizes->nnz_a);
  return sb_memory_require(
      bytes_per_entry * (double)(sizes->nnz_a + 2 * sizes->nnz_b + sizes->nnz_q), "the matrices");
}

sb_status sb_assembly_fits(const sb_discretization *discretization) {
  const sb_sizes sizes = sb_assembly_sizes(discretization);
  return sb_sizes_fit(&sizes);
}

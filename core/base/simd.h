/* Eight doubles at a time. The compiler maps the type to whatever vectors the target has. */
#ifndef SB_CORE_BASE_SIMD_H
#define SB_CORE_BASE_SIMD_H

enum { SB_LANES = 8 };

/* Loads and stores through this type need no alignment. */
typedef double sb_lanes
    __attribute__((vector_size(SB_LANES * sizeof(double)), aligned(sizeof(double)), may_alias));

#define SB_READ(address) (*(const sb_lanes *)(address))
#define SB_WRITE(address) (*(sb_lanes *)(address))
#define SB_ROUND_TO_LANES(count) (((count) + SB_LANES - 1) / SB_LANES * SB_LANES)

#endif

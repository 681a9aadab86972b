/* The 64-bit FNV-1a hash. */
#ifndef SB_CORE_BASE_HASH_H
#define SB_CORE_BASE_HASH_H

#include "core/base/types.h"

#define SB_HASH_START UINT64_C(14695981039346656037)

static inline uint64_t sb_hash(uint64_t hash, const char *bytes, size_t size) {
  for (size_t i = 0; i < size; i++)
    hash = (hash ^ (unsigned char)bytes[i]) * UINT64_C(1099511628211);
  return hash;
}

#endif

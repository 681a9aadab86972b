/* Small objects of the harness live until the program ends. If there is no memory even for one of
 * them, the program says so and exits with status 1, so these calls return no status. */
#ifndef SB_HARNESS_SUPPORT_MEMORY_H
#define SB_HARNESS_SUPPORT_MEMORY_H

#include "plots/json.h"

/* Call first: it extends the same rule to Jansson. */
void memory_start(void);

sb_arena *program_arena(void);

/* Ends the program if the pointer is NULL, or the status is a failure. */
void *required(void *pointer) __attribute__((returns_nonnull));
void require_memory(sb_status status);

/* Zeroed. */
void *allocated(size_t count, size_t size) __attribute__((returns_nonnull));

/* Each frees a new object when the program ends: one from malloc(), or a JSON value. */
void *owned(void *pointer) __attribute__((returns_nonnull));
json_t *kept(json_t *value);

#endif

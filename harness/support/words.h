/* Text that lasts until the program ends, and messages. */
#ifndef SB_HARNESS_SUPPORT_WORDS_H
#define SB_HARNESS_SUPPORT_WORDS_H

#include "harness/support/memory.h"

#include <stdio.h>
#include <string.h>

char *text_of(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));

/* "list, item", or the item alone after an empty list. */
const char *joined(const char *list, const char *separator, const char *item);

/* False if the first is NULL. */
bool same_text(const char *text, const char *other);

/* One line on standard error. */
void say(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* "3 min 05 s" */
const char *duration_text(double seconds);

/* The 64-bit FNV-1a hash, as hexadecimal digits. */
const char *hash_text(const char *bytes, size_t size);

#endif

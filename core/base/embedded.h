/* Data files that the build compiles in: gnuplot scripts, the style sheet, the published figures.
 */
#ifndef SB_CORE_BASE_EMBEDDED_H
#define SB_CORE_BASE_EMBEDDED_H

typedef struct {
  const char *name;
  const unsigned char *text;
} sb_embedded_file;

/* Ends with a NULL name. */
extern const sb_embedded_file sb_embedded_files[];

/* The text of the file with this base name, or NULL. */
const char *sb_embedded_text(const char *name);

#endif

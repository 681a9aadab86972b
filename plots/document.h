/* A report, written part by part as one self-contained HTML page, as LaTeX or as Markdown.
 * Every string is prose (see sb_write_prose); users' text goes into tables. */
#ifndef SB_PLOTS_DOCUMENT_H
#define SB_PLOTS_DOCUMENT_H

#include "plots/table.h"

typedef struct {
  FILE *out;
  sb_format format;
  const char *directory; /* where the document will stand */
} sb_document;

void sb_document_begin(const sb_document *document, const char *title);
void sb_document_end(const sb_document *document);

void sb_document_heading(const sb_document *document, const char *heading);
void sb_document_paragraph(const sb_document *document, const char *prose);

/* The text of sb_write_text(), as a smaller heading. */
void sb_document_subheading(const sb_document *document, const char *text);

sb_status sb_document_table(const sb_document *document, const sb_table *table);

/* In HTML, what is written between the two is folded under `summary`, which is any text. */
void sb_document_fold(const sb_document *document, const char *summary);
void sb_document_end_fold(const sb_document *document);

/* In HTML, folded under `summary`. Other formats leave it out. */
sb_status sb_document_details(const sb_document *document, const char *summary,
                              const sb_table *table);

/* `stem` is the picture's path from the document, less .svg or .pdf. A number of 0 is not shown. */
sb_status sb_document_figure(const sb_document *document, const char *stem, int number,
                             const char *caption);

#endif

#include "plots/document.h"

#include "core/base/embedded.h"
#include "core/base/file.h"

#include <limits.h>

static const size_t picture_limit = (size_t)64 << 20U;

typedef const char *const wrapping[SB_FORMAT_COUNT][2];

static void wrap(const sb_document *d, wrapping tags,
                 void (*write)(FILE *, sb_format, const char *), const char *text) {
  fputs(tags[d->format][0], d->out);
  write(d->out, d->format, text);
  fputs(tags[d->format][1], d->out);
}

void sb_document_begin(const sb_document *document, const char *title) {
  static wrapping tags = {[SB_HTML] = {"<h1>", "</h1>\n"},
                          [SB_LATEX] = {"\\begin{center}\\Large ", "\\end{center}\n\n"},
                          [SB_MARKDOWN] = {"# ", "\n\n"}};
  FILE *out = document->out;
  if (document->format == SB_LATEX)
    fputs(sb_embedded_text("preamble.tex"), out);
  if (document->format == SB_HTML) {
    fputs("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>",
          out);
    sb_write_text(out, SB_HTML, title);
    fprintf(out, "</title>\n<style>\n%s</style></head><body>\n", sb_embedded_text("report.css"));
  }
  wrap(document, tags, sb_write_prose, title);
}

void sb_document_end(const sb_document *document) {
  if (document->format != SB_MARKDOWN)
    fputs(document->format == SB_HTML ? "</body></html>\n" : "\\end{document}\n", document->out);
}

void sb_document_heading(const sb_document *document, const char *heading) {
  static wrapping tags = {[SB_HTML] = {"<h2>", "</h2>\n"},
                          [SB_LATEX] = {"\\section*{", "}\n"},
                          [SB_MARKDOWN] = {"## ", "\n\n"}};
  wrap(document, tags, sb_write_prose, heading);
}

void sb_document_subheading(const sb_document *document, const char *text) {
  static wrapping tags = {[SB_HTML] = {"<h3>", "</h3>\n"},
                          [SB_LATEX] = {"\\subsection*{", "}\n"},
                          [SB_MARKDOWN] = {"### ", "\n\n"}};
  wrap(document, tags, sb_write_text, text);
}

void sb_document_paragraph(const sb_document *document, const char *prose) {
  static wrapping tags = {
      [SB_HTML] = {"<p>", "</p>\n"}, [SB_LATEX] = {"", "\n\n"}, [SB_MARKDOWN] = {"", "\n\n"}};
  wrap(document, tags, sb_write_prose, prose);
}

sb_status sb_document_table(const sb_document *document, const sb_table *table) {
  sb_table shown = *table;
  if (document->format == SB_LATEX && table->number)
    fprintf(document->out, "\\setcounter{table}{%d}\n", table->number - 1);
  else if (document->format == SB_LATEX && table->caption) {
    /* LaTeX would number it. */
    sb_document_paragraph(document, table->caption);
    fputs("\\nopagebreak\n", document->out);
    shown.caption = NULL;
  }
  SB_TRY(sb_table_write(document->out, document->format, &shown));
  fputc('\n', document->out);
  return SB_OK;
}

void sb_document_fold(const sb_document *document, const char *summary) {
  static wrapping tags = {[SB_HTML] = {"<details><summary>", "</summary>\n"}};
  if (document->format == SB_HTML)
    wrap(document, tags, sb_write_text, summary);
}

void sb_document_end_fold(const sb_document *document) {
  if (document->format == SB_HTML)
    fputs("</details>\n", document->out);
}

sb_status sb_document_details(const sb_document *document, const char *summary,
                              const sb_table *table) {
  sb_document_fold(document, summary);
  if (document->format == SB_HTML)
    SB_TRY(sb_document_table(document, table));
  sb_document_end_fold(document);
  return SB_OK;
}

/* As an image's address, a picture keeps its own identifiers and can run no script. */
static void write_base64(FILE *out, sb_bytes bytes) {
  static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  for (size_t i = 0; i < bytes.size; i += 3) {
    const size_t count = SB_MIN(bytes.size - i, 3);
    uint32_t group = 0;
    for (size_t j = 0; j < 3; j++)
      group = group << 8U | (j < count ? (unsigned char)bytes.data[i + j] : 0U);
    for (unsigned j = 0; j < 4; j++)
      fputc(j <= count ? alphabet[group >> (18 - 6 * j) & 63U] : '=', out);
  }
}

sb_status sb_document_figure(const sb_document *document, const char *stem, int number,
                             const char *caption) {
  FILE *out = document->out;
  if (document->format == SB_LATEX) {
    if (number)
      fprintf(out, "\\setcounter{figure}{%d}\n", number - 1);
    fprintf(out,
            "\\begin{figure}[htbp]\n\\centering\n\\includegraphics[width=\\linewidth]{%s.pdf}"
            "\n\\caption{",
            stem);
    sb_write_prose(out, SB_LATEX, caption);
    fputs("}\n\\end{figure}\n\n", out);
  }
  if (document->format != SB_HTML)
    return SB_OK;
  char path[PATH_MAX];
  sb_arena arena = {0};
  sb_bytes picture;
  snprintf(path, sizeof path, "%s/%s.svg", document->directory, stem);
  const sb_status status = sb_read_file(&arena, path, picture_limit, &picture);
  if (status == SB_OK) {
    fputs("<figure><img alt=\"", out);
    sb_write_text(out, SB_HTML, caption);
    fputs("\" src=\"data:image/svg+xml;base64,", out);
    write_base64(out, picture);
    fputs("\"><figcaption>", out);
    if (number)
      fprintf(out, "<b>Figure %d.</b> ", number);
    sb_write_prose(out, SB_HTML, caption);
    fputs("</figcaption></figure>\n", out);
  }
  sb_arena_free(&arena);
  return status;
}

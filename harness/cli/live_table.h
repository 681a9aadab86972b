/* A plain table or a CSV of records, printed a row at a time. */
#ifndef SB_HARNESS_CLI_LIVE_TABLE_H
#define SB_HARNESS_CLI_LIVE_TABLE_H

#include "harness/support/rows.h"
#include "plots/table.h"

typedef sb_status rows_writer(FILE *out, sb_format format, unsigned kind, const json_t *rows);

typedef struct {
  rows_writer *write;
  sb_format format;
  unsigned kind;
  json_t *models;     /* rows that give the columns and their widths */
  const char *header; /* as last printed */
} live_table;

/* Makes room in a plain table for a row like this. */
void live_table_expect(live_table *table, json_t *row);

/* Gives the table this row's columns, and prints nothing. */
void live_table_add_model(live_table *table, json_t *row);

/* A row with further columns gets a new header. */
sb_status live_table_print(live_table *table, json_t *row);

#endif

/* The manual page, written from the commands' own tables. */
#include "harness/commands/commands.h"
#include "harness/jobs/build_info.h"

static void write_roff(const char *text) {
  fputs("\\&", stdout);
  for (; *text; text++)
    fputs(*text == '\\'   ? "\\e"
          : *text == '-'  ? "\\-"
          : *text == '\'' ? "\\(aq"
          : *text == '\n' ? (text[1] ? "\n\\&" : "")
                          : (char[]){*text, '\0'},
          stdout);
  putchar('\n');
}

static void write_command(const command *c) {
  printf(".SH \"stokesbench %s\"\n", c->name);
  if (c->operands) {
    write_roff(text_of("stokesbench %s [options] %s", c->name, c->operands));
    puts(".PP");
  }
  puts(strstr(c->details, "  ") ? ".nf" : ".fi");
  write_roff(c->details);
  puts(".fi");
  for (const option *o = options_of(c); o->name; o++) {
    puts(".TP\n.B");
    write_roff(text_of("%s--%s %s", o->letter ? text_of("-%c, ", o->letter) : "", o->name,
                       o->argument ? o->argument : ""));
    write_roff(o->help);
  }
  puts(".PP\nExamples:\n.nf");
  write_roff(c->examples);
  puts(".fi");
}

void print_manual(const command *const *commands) {
  printf(
      ".TH STOKESBENCH 1 \"\" \"stokesbench %s\"\n.SH NAME\n"
      "stokesbench \\- benchmark and analyse solvers of the Stokes equations\n"
      ".SH SYNOPSIS\n.B stokesbench\n.I command\n[options]\n.br\n.B stokesbench \\-\\-version\n"
      ".SH DESCRIPTION\nThe equations are discretized with divergence\\-conforming B\\-splines.\n"
      "Results go to standard output, and progress and messages to standard error.\n"
      "A LIST is separated by commas, and every combination of the lists runs.\n",
      build_info.version);
  for (; *commands; commands++)
    write_command(*commands);
  puts(".SH \"EXIT STATUS\"\n0 done; 1 a run failed or did not converge, or a check fired; 2 bad "
       "usage or input.\n"
       ".SH \"SEE ALSO\"\nThe manual in share/doc/stokesbench under the same prefix.");
}

#!/bin/sh
# Usage: embed.sh FILE...   Prints C source that holds the files, so the program runs from anywhere.
set -eu
echo '#include "core/base/embedded.h"'
echo 'const sb_embedded_file sb_embedded_files[] = {'
for file; do
  echo "{\"${file##*/}\", (const unsigned char[]){"
  od -An -v -tu1 "$file" | sed 's/[0-9][0-9]*/&,/g'
  echo '0}},'
done
echo '{0, 0}};'

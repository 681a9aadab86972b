#!/bin/sh
# Usage: build_info.sh VERSION FLAGS ARPACK_VERSION   Prints C source that says where a build came from.
set -eu
commit=unknown
dirty=false
if [ -e .git ] && commit=$(git rev-parse --verify -q HEAD 2>/dev/null); then
  [ -z "$(git status --porcelain -- . ':!results/history')" ] || dirty=true
elif [ -f COMMIT ]; then
  read -r commit dirty <COMMIT
else
  commit=unknown
fi
flags=$(printf '%s' "$2" | sed 's/[\\"?]/\\&/g')
echo '#include "harness/build_info.h"'
printf 'const build_description build_info = {"%s", "%s", %s, "%s", "%s"};\n' \
  "$1" "$commit" $dirty "$flags" "$3"

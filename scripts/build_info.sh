#!/bin/sh
# Usage: build_info.sh VERSION FLAGS ARPACK_VERSION [NAME=VALUE...]
# Prints C source that says where a build came from.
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
quoted() {
  printf '"%s", ' "$(printf '%s' "$1" | sed 's/[\\"?]/\\&/g')"
}
echo '#include "harness/jobs/build_info.h"'
printf 'const build_description build_info = {"%s", "%s", %s, ' "$1" "$commit" $dirty
quoted "$2"
quoted "$3"
shift 3
printf '(const char *const[]){'
for variable; do quoted "$variable"; done
echo '0}};'

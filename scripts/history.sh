#!/bin/sh
# Usage: history.sh fetch|push FOLDER
# Keeps a store of nightly runs on a branch of its own at the remote `origin`.
set -eu
action=$1 folder=$2 branch=performance-history

in_store() {
  git -C "$folder" -c user.name='stokesbench nightly' -c user.email=nightly@localhost "$@"
}

# Status 2 says that there is no such branch; any other failure must not start a new history.
published() {
  status=0
  git ls-remote --exit-code --heads origin $branch >/dev/null || status=$?
  [ $status = 0 ] || [ $status = 2 ] || exit $status
  return $status
}

# Git makes a work tree only in an empty folder. So one is made apart, and its link moves in beside
# the runs that are there already. None of them is overwritten.
attach() {
  if published; then
    git fetch -q origin $branch
    start=FETCH_HEAD
  else
    start=$(git -c user.name='stokesbench nightly' -c user.email=nightly@localhost \
      commit-tree -m 'Start the performance history' "$(git hash-object -w -t tree /dev/null)")
  fi
  mkdir -p "$folder"
  apart=$(mktemp -d)
  git worktree add -q --detach --no-checkout "$apart" "$start"
  mv "$apart/.git" "$folder"
  rmdir "$apart"
  git worktree repair "$folder" 2>/dev/null
  in_store reset -q
  in_store ls-files -z --deleted | in_store checkout-index -z --stdin
}

case $action in
fetch)
  [ -e "$folder/.git" ] || attach
  ! published || in_store pull -q --rebase origin $branch
  ;;
push)
  [ -e "$folder/.git" ] || { echo "$folder is no checkout of $branch; fetch first" >&2; exit 2; }
  find "$folder" -maxdepth 1 -name '*.json' -exec basename {} \; | in_store add --pathspec-from-file=-
  in_store diff --cached --quiet || in_store commit -q -m 'Add nightly runs'
  # File names never collide, so a rebase over another machine's push cannot conflict.
  for attempt in 1 2 3; do
    ! published || in_store pull -q --rebase origin $branch
    ! in_store push -q origin HEAD:refs/heads/$branch || exit 0
    sleep $attempt
  done
  exit 1
  ;;
*)
  echo "usage: history.sh fetch|push FOLDER" >&2
  exit 2
  ;;
esac

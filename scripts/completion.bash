# Bash completion for stokesbench. The options come from the program's own help.
_stokesbench() {
  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} choices= head=
  if ((COMP_CWORD == 1)); then
    choices='reproduce solve spectrum survey bench scaling kernels track export solvers --help --version'
  elif [[ $previous =~ ^--(case|solver|form|preset|method)$ ]]; then
    # The message for an unknown name lists the known ones.
    choices=$("$1" "${COMP_WORDS[1]}" "$previous" '?' 2>&1 | sed -n 's/.*choose from //p' | tr -d ,)
    [[ $word == *,* ]] && head=${word%,*}, word=${word##*,}
  elif [[ $word == -* ]]; then
    choices=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null | sed -n 's/^  \(-., \)\{0,1\}\(--[a-z0-9-]*\).*/\2/p')
  elif [[ $previous == track ]]; then
    choices='run check report compare accept bisect'
  fi
  mapfile -t COMPREPLY < <(compgen -P "$head" -W "$choices" -- "$word")
}
complete -o default -F _stokesbench stokesbench

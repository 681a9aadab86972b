# Usage: awk -f manual_tables.awk PAGE.md
# Prints the page with each marked table taken from its CSV file. The line before such a table is
#     <!-- FILE.csv; key=Title; ...; key~regex; ... -->
# with a title for each column to show, and a regular expression for each that selects the rows.

# A quoted field may hold commas.
function split_csv(line, fields,    count, i, c, quoted) {
  split("", fields)
  count = 1
  for (i = 1; i <= length(line); i++) {
    c = substr(line, i, 1)
    if (c == "\"")
      quoted = !quoted
    else if (c == "," && !quoted)
      count++
    else
      fields[count] = fields[count] c
  }
  return count
}

function is_number(text) {
  return text ~ /^-?[0-9.]+(e[-+]?[0-9]+)?$/
}

# Whole numbers keep every digit, and the others three.
function shown(text) {
  if (!is_number(text) || text !~ /[.e]/)
    return text
  return text + 0 >= 99.95 ? sprintf("%.0f", text) : sprintf("%#.3g", text)
}

function fail(message) {
  print FILENAME ":" FNR ": " message >"/dev/stderr"
  exit 1
}

function print_table(marker,    items, count, file, line, fields, place, i, key, keys, rest, selects,
                     words, rows, row, wanted, head, rule) {
  count = split(marker, items, "; ")
  file = items[1]
  if ((getline line <file) <= 0)
    fail("cannot read " file)
  for (i = split_csv(line, fields); i > 0; i--)
    place[fields[i]] = i
  for (i = 2; i <= count; i++) {
    match(items[i], /[=~]/)
    key = substr(items[i], 1, RSTART - 1)
    if (!(key in place))
      fail(file " has no column '" key "'")
    keys[i] = place[key]
    selects[i] = substr(items[i], RSTART, 1) == "~"
    rest[i] = substr(items[i], RSTART + 1)
  }
  while ((getline line <file) > 0) {
    split_csv(line, fields)
    wanted = 1
    for (i = 2; i <= count; i++)
      if (selects[i] && fields[keys[i]] !~ rest[i])
        wanted = 0
    if (!wanted)
      continue
    row = "|"
    for (i = 2; i <= count; i++) {
      if (selects[i])
        continue
      row = row " " shown(fields[keys[i]]) " |"
      if (fields[keys[i]] ~ /^[a-zA-Z]/)
        words[i] = 1
    }
    rows = rows "\n" row
  }
  close(file)
  for (i = 2; i <= count; i++)
    if (!selects[i]) {
      head = head " " rest[i] " |"
      rule = rule (words[i] ? " --- |" : " ---: |")
    }
  print "|" head "\n|" rule rows
}

replacing && /^\|/ { next }
{
  replacing = 0
  print
}
/^<!-- [^ ]*\.csv; .* -->$/ {
  print_table(substr($0, 6, length($0) - 9))
  replacing = 1
}

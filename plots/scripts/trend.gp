# The data file has a block for each of `phases`. Its columns are the run, the least, the median and
# the greatest sample, and the verdict: 0 baseline, 1 steady, 2 faster, 3 not judged, 4 suspect,
# 5 slower, 6 drifted.
eval start(9.6, 2.5)
eval light_grid
count = words(phases)
set xrange [first_run - 0.5:runs + 0.5]
set xtics ceil((runs - first_run + 1) / 6.0)
set format y '%h'
set key at screen 0.5, 0.05 center center vertical maxrows 1 samplen 1
set multiplot
do for [i = 1:count] {
  eval panel(0.06 + (i - 1.0) / count, 1.0 * i / count - 0.012, 0.24, 0.86)
  set title word(phases, i) . ' (s), by run' offset 0, -0.6
  # A busy run would flatten the rest, so it is drawn at the top edge.
  stats [*:*] [*:*] trend index i - 1 using 2 nooutput name 'least'
  stats [*:*] [*:*] trend index i - 1 using ($5 == 3 ? least_min : $3) nooutput
  low = least_min * 0.85
  high = (STATS_max > least_min ? STATS_max : least_max) * 1.15 + 1e-9
  set yrange [low:high]
  top(y) = y < high ? y : high
  plot trend index i - 1 using 1:(top($2)):(top($3)) with filledcurves fc rgb '#d6e6f2' notitle, \
       '' index i - 1 using 1:(top($2)) with linespoints lt 1 ps 0.35 notitle, \
       '' index i - 1 using 1:($5 == 0 ? top($2) : NaN) with points lc rgb 'black' pt 4 ps 1.1 title 'baseline', \
       '' index i - 1 using 1:($5 == 2 ? top($2) : NaN) with points lc rgb green pt 11 ps 1.2 title 'faster', \
       '' index i - 1 using 1:($5 == 3 ? top($2) : NaN) with points lc rgb grey pt 2 ps 0.9 title 'not judged', \
       '' index i - 1 using 1:($5 == 4 ? top($2) : NaN) with points lc rgb orange pt 8 ps 1.2 title 'suspect', \
       '' index i - 1 using 1:($5 >= 5 ? top($2) : NaN) with points lc rgb vermilion pt 9 ps 1.3 title 'regression'
  unset key
}
unset multiplot

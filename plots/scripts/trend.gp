# The data file has a block for each of `phases`. Its columns are the run; the least and the median
# sample; the verdict (0 baseline, 1 steady, 2 faster, 3 not judged, 4 unclear, 5 slower, 6 too short);
# the baseline's level; and the ratio with its two bounds, each times that level.
# Without pairs the ratio is 1.
eval start(9.6, 4.4)
eval light_grid
count = words(phases)
set xrange [first_run - 0.5:runs + 0.5]
set xtics ceil((runs - first_run + 1) / 6.0)
set format y '%h'
set bars 0
set key at screen 0.5, 0.03 center center vertical maxrows 1 samplen 1
ratio(verdict) = column(4) == verdict ? column(6) : NaN
set multiplot
do for [i = 1:count] {
  left = 0.06 + (i - 1.0) / count
  right = 1.0 * i / count - 0.012
  eval panel(left, right, 0.55, 0.92)
  set title word(phases, i) . ': ratio to the first baseline' offset 0, -0.6
  stats [*:*] [*:*] trend index i - 1 using 6 nooutput
  set yrange [(STATS_min < 1 ? STATS_min : 1) / 1.12:(STATS_max > 1 ? STATS_max : 1) * 1.12]
  plot trend index i - 1 using 1:5 with histeps lc rgb grey lw 1 dt 2 title 'baseline level', \
       '' index i - 1 using 1:6:7:8 with yerrorbars lc rgb sky pt -1 notitle, \
       '' index i - 1 using 1:(ratio(0)) with points lc rgb 'black' pt 4 ps 1 title 'baseline', \
       '' index i - 1 using 1:(ratio(1)) with points lt 1 title 'steady', \
       '' index i - 1 using 1:(ratio(2)) with points lc rgb green pt 11 ps 1 title 'faster', \
       '' index i - 1 using 1:(ratio(4)) with points lc rgb orange pt 8 ps 1 title 'unclear', \
       '' index i - 1 using 1:(ratio(5)) with points lc rgb vermilion pt 9 ps 1.1 title 'slower', \
       '' index i - 1 using 1:($4 == 3 || $4 == 6 ? $6 : NaN) with points lc rgb grey pt 2 ps 0.6 title 'not judged'
  unset key
  eval panel(left, right, 0.13, 0.42)
  set title 'seconds, by run'
  stats [*:*] [*:*] trend index i - 1 using 3 nooutput
  set yrange [0:STATS_max * 1.15 + 1e-9]
  plot trend index i - 1 using 1:2:3 with filledcurves fc rgb '#d6e6f2', \
       '' index i - 1 using 1:3 with linespoints lt 1 ps 0.35
}
unset multiplot

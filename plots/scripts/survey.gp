# `points` has a data set for each curve. `titles` names them, each ended by a bar, and `styles` numbers them.
eval start(8.5, curves > 16 ? 0.25 * curves : 4)
eval light_grid
set logscale x
set key outside right top Left reverse noenhanced font ',10' samplen 3
set title heading noenhanced
look(i) = int(word(styles, i))
if (is_profile) {
  set xlabel 'time over the least'
  set ylabel 'share of the systems'
  set autoscale xfix
  set yrange [0:1.02]
  plot for [i = 1:curves] points index i - 1 with steps lt look(i) lw 1.8 dt 1 + (look(i) - 1) / 8 title item(titles, i)
} else {
  set logscale y
  set xlabel 'unknowns'
  set ylabel 'seconds'
  plot for [i = 1:curves] points index i - 1 with linespoints lt look(i) lw 1.5 ps 0.7 dt 1 + (look(i) - 1) / 8 title item(titles, i)
}

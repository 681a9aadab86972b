# `points` has a data set for each panel, with the value and then a column for each curve. The items of
# `titles`, `problems` and `quantities` each end in a bar.
across = panels == 4 ? 2 : panels < 3 ? panels : 3
down = (panels + across - 1) / across
key_height = 0.2 * ((curves + 1) / 2) + 0.15
height = 2.9 * down + key_height
eval start(9.5, height)
eval light_grid
set logscale xy
set format y '%g'
set multiplot
do for [p = 1:panels] {
  left = (p - 1) % across * 1.0 / across; top = 1 - (p - 1) / across * 2.9 / height
  eval panel(left + 0.075, left + 1.0 / across - 0.025, top - 2.3 / height, top - 0.35 / height)
  set title item(problems, p) noenhanced offset 0, -0.7
  set xlabel item(quantities, p) offset 0, 0.7
  set ylabel (p - 1) % across ? '' : 'iterations' offset 1, 0
  low = 1e300; high = 1; values = ''
  unset logscale; set autoscale; unset xtics
  stats points index p - 1 using (values = values . sprintf(' %.0f', $1), sum [i = 2:curves + 1] \
    (valid(i) ? (low = column(i) < low ? column(i) : low, high = column(i) > high ? column(i) : high, 0) : 0), $1) nooutput
  set logscale xy
  set xrange [STATS_min / 1.1:STATS_max * 1.1]
  set yrange [(low > high ? 1 : low) / 1.5:high * 1.5]
  set xtics () nomirror out scale 0.6 offset 0, 0.4
  do for [v in values] { mark = real(v) >= 1e4 ? sprintf('10^{%.0f}', log10(real(v))) : v; eval sprintf("set xtics add ('%s' %s)", mark, v) }
  if (high > 300 * low) { set ytics autofreq } else { set ytics (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10000, 20000, 50000) }
  if (p < panels) { unset key } else { set key at screen 0.5, (key_height - 0.05) / height center top vertical maxrows (curves + 1) / 2 Left reverse noenhanced font ',10' samplen 3 }
  plot for [i = 1:curves] points index p - 1 using 1:(column(i + 1)) with linespoints lt i lw 1.5 ps 0.7 dt 1 + (i - 1) / 8 title item(titles, i), NaN notitle
}
unset multiplot

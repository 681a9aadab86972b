# The data's columns are C_pen, β₀, C_b, the four limiting eigenvalues and their four bounds.
stats sweep using 3 nooutput
eval start(6, 4)
eval light_grid
set logscale xy
set title system_name noenhanced
set xlabel 'C_{pen}'
left = critical > 0 && critical < first_cpen ? critical : first_cpen
set xrange [left / 1.4:(last_cpen > default_cpen ? last_cpen : default_cpen) * 1.4]

set yrange [last_beta0 / 1.4:(STATS_max > 1 ? STATS_max : 1) * 1.5]
set ytics (0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100)
eval penalty_tics
if (critical > 0) {
  set object 1 rectangle from graph 0, graph 0 to first critical, graph 1 fc rgb '#eeeeee' fs solid noborder behind
  set arrow 1 from critical, graph 0 to critical, graph 1 nohead lt 8 lw 1
  set label 1 sprintf('critical %.4f', critical) at critical, graph 0.04 rotate by 90 offset 1, 0
}
set arrow 2 from default_cpen, graph 0 to default_cpen, graph 1 nohead lt 8 lw 1 dt 3
set label 2 sprintf('default %g', 1.0 * default_cpen) at default_cpen, graph 0.04 rotate by 90 offset 1, 0
set key below
# A long or narrow domain can hold β₀ below what the penalty allows.
falls = last_order < -0.3
plot sweep using 1:2 with linespoints lt 1 title 'β_0', '' using 1:3 with linespoints lt 2 title 'C_b', \
     falls ? last_beta0 * sqrt(last_cpen / x) : NaN with lines lt 7 lw 1 dt 2 title falls ? 'slope −1/2' : ''

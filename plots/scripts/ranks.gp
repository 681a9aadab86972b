# Each line of `runs` has the ranks; 1 if they shared cores; the seconds of assembly, set-up and solve; the
# efficiency; the iterations; the MB of a rank; and its messages and reductions in an iteration. −1 is unknown.
eval start(9.6, 5.6)
eval light_grid
stats runs using 1 nooutput
set logscale x 2
set xrange [STATS_min / 1.3:STATS_max * 1.3]
set xlabel 'ranks'
set yrange [0:*]
set offsets 0, 0, graph 0.12, 0
known(i) = column(i) < 0 ? NaN : column(i)
when(shared, i) = column(2) == shared ? column(i) : NaN
phase(i) = word('assembly set-up solve', i)
set multiplot layout 2, 3
set title 'time by phase (s)'
set key top left horizontal Left reverse samplen 1 width -1
set offsets 0, 0, graph 0.3, 0
plot for [i = 1:3] runs using 1:(column(2 + i)):xtic(sprintf('%d', $1)) with lines lt i dt 3 notitle, \
     for [i = 1:3] runs using 1:(when(0, 2 + i)) with linespoints lt i pt 7 ps 0.7 title phase(i), \
     for [i = 1:3] runs using 1:(when(1, 2 + i)) with points lt i pt 6 ps 0.8 notitle
unset key
set offsets 0, 0, graph 0.12, 0
set title 'efficiency'
plot runs using 1:(known(6)):xtic(sprintf('%d', $1)) with linespoints lt 1 ps 0.7, 1 lc rgb grey dt 2
titles = '"iterations" "memory of a rank (MB)" "messages of a rank in an iteration" "reductions in an iteration"'
do for [i = 7:10] {
  set title word(titles, i - 6)
  plot runs using 1:(known(i)):xtic(sprintf('%d', $1)) with linespoints lt 1 ps 0.7, 1e-9 lc rgb grey lw 0.1
}
unset multiplot

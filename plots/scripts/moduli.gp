# Column 1 of the data is C_pen, and 12 and 13 are the least and the greatest modulus.
stats sweep using 12 nooutput name 'least'
stats sweep using 13 nooutput
eval start(6, 4)
eval light_grid
set title system_name . ', preconditioner ' . solver noenhanced
set logscale x
set xlabel 'C_{pen}'
set xrange [first_cpen / 1.3:last_cpen * 1.3]
eval penalty_tics
set key below
set ylabel '|λ|' rotate by 0
if (STATS_max > 20 * least_min) { set logscale y } else { set yrange [0:1.1 * STATS_max] }
plot sweep using 1:13 with linespoints lt 1 title 'greatest', '' using 1:12 with linespoints lt 2 title 'least'

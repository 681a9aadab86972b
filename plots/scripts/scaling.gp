# The data file has a block for each of `solvers`: the value of `across`, and seconds.
eval start(7, 4.2)
eval light_grid
set logscale y
set format y '10^{%T}'
if (across eq 'unknowns') { set logscale x; set format x '10^{%T}' } else { set xtics 1 }
set xlabel across eq 'unknowns' ? 'unknowns' : 'degree k′'
set ylabel 'assembly, set-up and solve (s)'
set key outside right center Left reverse noenhanced
own(i) = word(solvers, i) eq 'fd' || word(solvers, i) eq 'stream'
plot for [i = 1:words(solvers)] times index i - 1 with linespoints lt i lw (own(i) ? 3 : 1.2) dt 2 - own(i) \
     pt (own(i) ? 2 * i - 7 : 2 * ((i - 1) / 2) + 4 + (i - 1) % 2) ps 0.7 title word(solvers, i)

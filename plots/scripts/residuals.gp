# Each data file lists the true relative residual after 0, 1, 2, … iterations.
eval start(7.5, 3.4)
eval light_grid
set logscale y
set format y '10^{%T}'
set yrange [1e-13:2]
set ytics 1e-12, 1e3
unset mytics
set xlabel 'MINRES iteration'
set multiplot
eval panel(0.1, 0.63, 0.16, 0.96)
set ylabel 'relative residual'
plot a_history with lines lt 1 title 'Ideal(A, Q)', \
     b_history with lines lt 2 dt (8, 4) title 'PCG(A, Q)', \
     c_history with lines lt 3 dt (2, 3) lw 2 title 'Ideal(A), Diag(Q)', \
     d_history with lines lt 5 dt (10, 4, 2, 4) title 'PCG(A), Diag(Q)'
eval panel(0.66, 0.975, 0.16, 0.96)
unset ylabel
set format y ''
set xtics e_iterations > 1500 ? 1000 : 200
plot e_history with lines lt 7 title 'Diag(A, Q)'
unset multiplot

# Each data file lists all eigenvalues in ascending order.
eval start(7.5, 5)
unset key
eval light_grid
set xzeroaxis lt 1 lw 0.7 lc rgb 'black'
set xtics 1000
set xlabel 'index'
set ylabel 'λ' rotate by 0
# Sorted values make a curve, drawn apart on each side of the gaps at 0 and 1.
near(a, b) = abs(a - b) < 1e-9
curve(file, ones) = sprintf("plot '%s' using ($0 + 1):($1 < 0 ? $1 : NaN) with lines lt 2 lw 2, '' using ($0 + 1):($1 > 0 && !(%d && near($1, 1)) ? $1 : NaN) with lines lt 1 lw 2", file, ones) \
  . (ones ? ", '' using ($0 + 1):(near($1, 1) ? $1 : NaN) with lines lt 3 lw 2" : '')
range(a, b, c, d) = sprintf('[%.4g, %.4g] and [%.4g, %.4g]', a, b, c, d)
set xrange [0:a_n_u + a_n_p]
set multiplot layout 2, 2
set title "(a) No preconditioner\n" . range(a_eig_neg_min, a_eig_neg_max, a_eig_pos_min, a_eig_pos_max)
set yrange [-0.08 * a_eig_pos_max:*]
eval curve(a_eigenvalues, 0)
set yrange [-2:4]
set title "(b) Ideal(A, Q)\n" . range(b_eig_neg_min, b_eig_neg_max, b_eig_pos_min, b_eig_pos_max)
eval curve(b_eigenvalues, 1)
set title "(c) Ideal(A), Diag(Q)\n" . range(c_eig_neg_min, c_eig_neg_max, c_eig_pos_min, c_eig_pos_max)
eval curve(c_eigenvalues, 1)
set title "(d) Diag(A, Q)\n" . range(d_eig_neg_min, d_eig_neg_max, d_eig_pos_min, d_eig_pos_max)
eval curve(d_eigenvalues, 0)
unset multiplot

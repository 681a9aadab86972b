# The data's columns are the index, the eigenvalue and C_pen. Points that would coincide in print are left
# out; spectrum.json has them all.
eval start(6, 4)
eval light_grid
set title system_name . ', preconditioner ' . solver noenhanced
set xlabel 'index'
set ylabel 'λ' rotate by 0
set xzeroaxis lt 7 lw 0.7
set autoscale xfix
eval penalty_colours
set logscale cb
set cbrange [first_cpen / 1.01:last_cpen * 1.01]
if (last_cpen < 10 * first_cpen) { unset logscale cb }

unset key
plot spectra using 1:2:3 with points pt 7 ps 0.25 lc palette

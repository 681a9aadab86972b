# The image has the columns x, y, |u|, p on a Cartesian grid. The grid has x, y, ψ, p on the
# mesh's own coordinate lines.
eval start(7.5, 3.3)
set contour base
unset surface
set cntrparam levels incremental a_psi_min * 0.95, -a_psi_min * 0.15, a_psi_min * 0.04
if (a_psi_max > -a_psi_min) { set cntrparam levels incremental a_psi_max * 0.05, a_psi_max * 0.15, a_psi_max }
set table $streamlines
splot a_grid using 1:2:3
set cntrparam levels auto 14
set table $isobars
splot a_grid using 1:2:4
unset table

unset key
set xrange [0:1]
set yrange [0:1]
set xlabel 'x'
set ylabel 'y' rotate by 0 offset 2.5, 0
set multiplot
eval panel(0.08, 0.40, 0.16, 0.887)
set title '(a) Speed and streamlines'
eval sequential
plot a_image using 1:2:3 with image, $streamlines with lines lc rgb 'black' lw 0.7

eval panel(0.585, 0.905, 0.16, 0.887)
set title '(b) Pressure'
eval diverging
set cbrange [-a_pressure_max:a_pressure_max]
plot a_image using 1:2:4 with image, $isobars with lines lc rgb '#444444' lw 0.5
unset multiplot

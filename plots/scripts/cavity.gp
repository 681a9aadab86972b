# The image has the columns x, y, |u|, p. The grids have x, y, ψ, p: over the whole cavity, and over
# two ever smaller squares at its lower left corner. An eddy that the mesh misses is NaN.
eval start(7.5, 2.95)
set contour base
unset surface
found(psi) = psi == psi
levels(psi) = sprintf('set cntrparam levels discrete %g,%g,%g,%g,%g', 0.05 * psi, 0.25 * psi, 0.5 * psi, 0.75 * psi, 0.95 * psi)
eval levels(a_psi_min) . ',-1e-3,-1e-4,1e-7,1e-6'
set table $whole
splot a_grid using 1:2:3
set cntrparam levels discrete -2e-4, -1e-4, -4e-5, -1e-5, -1e-6
set table $main
splot a_corner using 1:2:3
eval levels(found(a_first_psi) ? a_first_psi : 1)
set table $first
splot a_corner using 1:2:3
set cntrparam levels discrete 1e-11, 2e-10, 8e-10, 2e-9, 4e-9
set table $first_near
splot a_tip using 1:2:3
eval levels(found(a_second_psi) ? a_second_psi : 1)
set table $second
splot a_tip using 1:2:3
unset table
# An empty contour set would stop the plot.
set print $second append; print '-1 -1 0'; set print $first append; print '-1 -1 0'
set print $first_near append; print '-1 -1 0'; unset print

unset key
set multiplot
eval panel(0.06, 0.31, 0.2, 0.835)
set title '(a) Speed and streamlines'
set xrange [0:1]; set yrange [0:1]; set cbrange [0:1]
set tics 0.25
set colorbox horizontal user origin 0.06, 0.09 size 0.25, 0.025
eval sequential
plot a_image using 1:2:3 with image, $whole with lines lc rgb 'black' lw 0.7

eval panel(0.39, 0.64, 0.2, 0.835)
set title '(b) First Moffatt eddy'
set xrange [0:a_corner_size]; set yrange [0:a_corner_size]
set tics 0.04
set xlabel found(a_first_psi) ? sprintf('ψ = %.4e at (%.4f, %.4f)', a_first_psi, a_first_x, a_first_y) : 'not resolved on this mesh'
set object 1 rectangle from 0, 0 to a_tip_size, a_tip_size fs empty border lc rgb 'black' lw 0.7 front
plot $main with lines lc rgb 'black' lw 0.7, $first with lines lc rgb blue lw 1.2, $second with lines lc rgb vermilion lw 0.5
unset object 1

eval panel(0.725, 0.975, 0.2, 0.835)
set title '(c) Second eddy: the box in (b)'
set xrange [0:a_tip_size]; set yrange [0:a_tip_size]
set tics 0.002
set xlabel found(a_second_psi) ? sprintf('ψ = %.2e at (%.4f, %.4f)', a_second_psi, a_second_x, a_second_y) : 'not resolved on this mesh'
plot $first_near with lines lc rgb blue lw 1.2, $second with lines lc rgb vermilion lw 1.2
unset multiplot

# The image has the columns x, y, |u|, p on a Cartesian grid. The grid has x, y, ψ, p on the
# mesh's own coordinate lines, and the outline has x, y.
eval start(7.5, 4.2)
set contour base
unset surface
set cntrparam levels incremental a_psi_max * 0.02, a_psi_max * 0.135, a_psi_max
set table $streamlines
splot a_grid using 1:2:3
unset table

unset key
set size ratio -1
set xrange [0.65:2.05]
set yrange [-0.05:1.45]
set xlabel 'x'
set ylabel 'y' rotate by 0
set cblabel 'speed' offset 1, 0
eval sequential
plot a_image using 1:2:3 with image, $streamlines with lines lc rgb 'black' lw 0.7, \
     a_outline with lines lc rgb 'black' lw 1.5

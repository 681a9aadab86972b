# Each data file is a square of pixels, 1 where the matrix has an entry. A pixel covers `bin` rows
# and columns.
eval start(7.5, 3.6)
set palette defined (0 'white', 1 blue)
set cbrange [0:1]
unset colorbox
unset key
set tics 500
set multiplot

eval panel(0.08, 0.455, 0.1, 0.88)
set title sprintf('(a) k′ = %d, half-bandwidth %d', a_degree, a_bandwidth)
eval pixels(a_pixels, a_bin, a_first, a_rows)

eval panel(0.58, 0.955, 0.1, 0.88)
set title sprintf('(b) k′ = %d, half-bandwidth %d', b_degree, b_bandwidth)
eval pixels(b_pixels, b_bin, b_first, b_rows)
unset multiplot

# Each data file is a square of pixels: 0 no entry, 1 an entry, 2 an entry with a Nitsche term.
# A pixel covers `bin` rows and columns.
eval start(7.5, 2.95)
set palette defined (0 'white', 1 blue, 2 orange)
set cbrange [0:2]
unset colorbox
unset key
set multiplot

eval panel(0.06, 0.325, 0.18, 0.855)
set title sprintf('(a) Stokes matrix, %d entries', a_entries)
set tics 1000
eval pixels(a_pixels, a_bin, a_first, a_rows)

eval panel(0.39, 0.655, 0.18, 0.855)
set title sprintf('(b) A, %d entries', b_entries)
set tics 500
eval pixels(b_pixels, b_bin, b_first, b_rows)

eval panel(0.72, 0.985, 0.18, 0.855)
set title '(c) The centre of A, enlarged'
set tics 100
set object 1 rectangle from screen 0.39, 0.025 to screen 0.405, 0.06 fc rgb blue fs solid noborder noclip
set label 1 'volume terms only' at screen 0.412, 0.042
set object 2 rectangle from screen 0.59, 0.025 to screen 0.605, 0.06 fc rgb orange fs solid noborder noclip
set label 2 'with Nitsche terms' at screen 0.612, 0.042
eval pixels(c_pixels, c_bin, c_first, c_rows)
unset multiplot

# `sides` has x, y, z, and a data set for each of the `titles`, which end in |. A plain wall shows its edges, and
# any other side is a net.
eval start(7.5, 5.5 + 0.2 * ((groups + 1) / 2))
stats sides using 1 nooutput name 'x'
stats sides using 2 nooutput name 'y'
stats sides using 3 nooutput name 'z'
larger(a, b) = a > b ? a : b
longest = larger(x_max - x_min, larger(y_max - y_min, z_max - z_min))
# The box is a cube, so that the domain keeps its proportions, and the axes are drawn at the domain's corner.
set xrange [(x_min + x_max - longest) / 2:(x_min + x_max + longest) / 2]
set yrange [(y_min + y_max - longest) / 2:(y_min + y_max + longest) / 2]
set zrange [(z_min + z_max - longest) / 2:(z_min + z_max + longest) / 2]
set view equal xyz
set view 65, 30, 1.1
set surface explicit
set xyplane 0
unset border
unset tics
set label 1 sprintf('x: %.4g to %.4g', x_min, x_max) at (x_min + x_max) / 2, y_min, z_min right offset -2, -1.2
set label 2 sprintf('y: %.4g to %.4g', y_min, y_max) at x_max, (y_min + y_max) / 2, z_min left offset 2, -1
set label 3 sprintf('z: %.4g to %.4g', z_min, z_max) at x_min, y_min, (z_min + z_max) / 2 right offset -1, 0
set label 4 system_name at screen 0.5, 0.97 center noenhanced
set key at screen 0.02, 0.02 left bottom vertical Left reverse noenhanced
plain(i) = item(titles, i) eq 'wall'
splot for [i = 1:groups] sides index i - 1 using 1:2:3 with lines lt (plain(i) ? 7 : 1 + int((sum [j = 1:i] !plain(j)) - 1) % 6) \
  lw 1 title item(titles, i)

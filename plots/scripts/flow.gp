# The image has the columns x, y, |u|, p, u_x, u_y, with `image_columns` pixels in a row. The arrows
# show the direction alone.
stats outline using 1:2 nooutput
width = STATS_max_x - STATS_min_x; height = STATS_max_y - STATS_min_y
# A very long domain is not drawn to scale.
shape = height / width; to_scale = shape > 0.1 && shape < 10
shape = shape < 0.15 ? 0.15 : shape > 1 ? 1 : shape
if (to_scale) { set size ratio -1 }
beside = shape > 0.6
eval start(beside ? 10 : 7.5, beside ? 3.8 * shape + 0.8 : 2 * (5.8 * shape + 0.8))
unset key
set xrange [STATS_min_x:STATS_max_x]; set yrange [STATS_min_y:STATS_max_y]
arrow = (beside ? 0.03 : 0.018) * width
on_grid(n) = int(n) % image_columns % 9 == 4 && int(n) / image_columns % 9 == 4
set multiplot layout (beside ? 1 : 2), (beside ? 2 : 1) title system_name . (to_scale ? '' : ', not to scale') noenhanced
set title 'speed'
eval sequential
plot image using 1:2:3 with image, outline with lines lt 8 lw 0.7, \
  image using (on_grid($0) && $3 > 0 ? $1 : NaN):2:(arrow * $5 / $3):(arrow * $6 / $3 * (to_scale ? 1 : height / width / shape)) \
    with vectors head size screen 0.004, 25 fixed lt 7 lw 0.6
set title 'pressure'
eval diverging
set cbrange [-pressure_max - 1e-300:pressure_max + 1e-300]
plot image using 1:2:4 with image, outline with lines lt 8 lw 0.7
unset multiplot

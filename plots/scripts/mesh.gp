# `mesh_lines` and `sides` have x, y; the latter a data set for each of the `titles`, which end in |.
# The numbers have x, y and the number.
stats sides using 1:2 nooutput
width = STATS_max_x - STATS_min_x; height = STATS_max_y - STATS_min_y
# A very long domain is not drawn to scale.
shape = height / width; to_scale = shape > 0.1 && shape < 10
shape = shape < 0.15 ? 0.15 : shape > 1 ? 1 : shape
if (to_scale) { set size ratio -1 }
eval start(7.5, 6 * shape + 1 + 0.2 * ((groups + 1) / 2))
set xrange [STATS_min_x - 0.03 * width:STATS_max_x + 0.03 * width]
set yrange [STATS_min_y - 0.08 * height:STATS_max_y + 0.08 * height]
set title system_name . (thinning > 1 ? sprintf(', one mesh line in %d', thinning) : '') . (to_scale ? '' : ', not to scale') noenhanced
set ytics tic_step(height, 12 * shape)
set key below maxcols 2 Left reverse noenhanced
array names[groups]
do for [i = 1:groups] { names[i] = titles[1:strstrt(titles, '|') - 1]; titles = titles[strstrt(titles, '|') + 1:] }
set style textbox opaque border lc rgb grey margins 1, 1
patch_labels = numbered_patches ? "patch_numbers using 1:2:(sprintf(numbered_patches > 9 ? '(%d)' : 'patch %d', $3)) with labels font ',10' notitle" : 'keyentry with points notitle'
side_labels = numbered_sides ? "side_numbers using 1:2:(sprintf('%d', $3)) with labels boxed font ',10' notitle" : 'keyentry with points notitle'
plain(i) = names[i] eq 'wall' || names[i] eq 'interface'
plot mesh_lines with lines lc rgb '#cccccc' lw 0.5 notitle, \
  for [i = 1:groups] sides index i - 1 with lines lt (names[i] eq 'wall' ? 7 : names[i] eq 'interface' ? 8 : 1 + int((sum [j = 1:i] !plain(j)) - 1) % 6) \
    lw (names[i] eq 'interface' ? 1 : 3) dt 1 + (i > 8) title names[i], \
  @patch_labels, @side_labels

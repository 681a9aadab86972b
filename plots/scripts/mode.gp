# The images have the columns x, y, |u|, p: of the whole domain, and of the elements around the peak.
# The outline has x, y. In 3D x and y are the first and the last parameter, in the plane of the peak.
peak = near_pressure_max > pressure_max ? near_pressure_max : pressure_max
stats image using (valid(4) ? abs($4) > peak / 10 : NaN) nooutput name 'large'
stats outline using 1 nooutput name 'x'
stats outline using 2 nooutput name 'y'
stats near_outline using 1 nooutput name 'near_x'
stats near_outline using 2 nooutput name 'near_y'
# A narrow spike gets a zoom, and colours that are logarithmic away from zero. A mode that fills the domain needs neither.
spike = large_mean < 0.2
shape = (y_max - y_min) / (x_max - x_min); to_scale = shape > 0.1 && shape < 10
eval start(7.5, 3.6)
unset key
if (to_scale) { set size ratio -1 }
set xlabel dimension == 3 ? 'first parameter' : 'x'
eval diverging
shade(p) = spike ? asinh(1000 * p / peak) : p / peak
set cbrange [-shade(peak):shade(peak)]
if (spike) {
  set cbtics ('−1' shade(-peak), '−0.1' shade(-peak / 10), '−0.01' shade(-peak / 100), '0' 0, '0.01' shade(peak / 100), '0.1' shade(peak / 10), '1' shade(peak))
} else {
  set cbtics 0.5
}
set colorbox user origin screen 0.9, 0.17 size screen 0.02, 0.69
set multiplot title sprintf('%s: the pressure that attains β₀ = %.4f at penalty %g', system_name, beta0, 1.0 * cpen) . (to_scale ? '' : ', not to scale') noenhanced
set autoscale fix
set xtics tic_step(x_max - x_min, shape > 2 ? 2 : 5)
set ytics tic_step(y_max - y_min, to_scale && shape < 1 ? 6 * shape : 5)
if (spike) {
  eval panel(0.07, 0.42, 0.15, 0.88)
  plot image using 1:2:(shade($4)) with image, outline with lines lt 7 lw 1, near_outline with lines lt 7 lw 0.7 dt 2
  eval panel(0.52, 0.87, 0.15, 0.88)
  set size noratio
  set xtics tic_step(near_x_max - near_x_min, 4)
  set ytics tic_step(near_y_max - near_y_min, 5)
  plot near_image using 1:2:(shade($4)) with image, near_outline with lines lt 7 lw 0.7 dt 2
} else {
  eval panel(0.08, 0.87, 0.15, 0.88)
  plot image using 1:2:(shade($4)) with image, outline with lines lt 7 lw 1
}
unset multiplot

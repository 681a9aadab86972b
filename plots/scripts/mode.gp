# The images have the columns x, y, |u|, p: of the whole domain, and of the elements around the peak.
# The outline has x, y. In 3D x and y are the first and the last parameter, in the plane of the peak.
eval start(7.5, 3.6)
unset key
set size ratio -1
set xlabel dimension == 3 ? 'first parameter' : 'x'
eval diverging
# The mode is a narrow spike, so the colours are logarithmic away from zero.
peak = near_pressure_max > pressure_max ? near_pressure_max : pressure_max
shade(p) = asinh(1000 * p / peak)
set cbrange [-shade(peak):shade(peak)]
set cbtics ('−1' shade(-peak), '−0.1' shade(-peak / 10), '−0.01' shade(-peak / 100), '0' 0, '0.01' shade(peak / 100), '0.1' shade(peak / 10), '1' shade(peak))
set multiplot title sprintf('%s: the pressure that attains β₀ = %.4f at penalty %g', system_name, beta0, 1.0 * cpen) noenhanced
eval panel(0.07, 0.42, 0.15, 0.88)
unset colorbox
set autoscale fix
plot image using 1:2:(shade($4)) with image, outline with lines lt 7 lw 1, near_outline with lines lt 7 lw 0.7 dt 2
eval panel(0.52, 0.87, 0.15, 0.88)
set colorbox
stats near_outline using 1 nooutput
set xtics real(sprintf('%.1g', (STATS_max - STATS_min) / 3))
plot near_image using 1:2:(shade($4)) with image, near_outline with lines lt 7 lw 0.7 dt 2
unset multiplot

# The image has the columns x, y, |u|, p, and the outline x, y. In 3D they are the first and the last
# parameter, in the middle plane of the second.
eval start(5.5, 4.8)
set title sprintf("%s\nthe pressure that attains β₀ = %.4f at penalty %g", system_name, beta0, 1.0 * cpen) noenhanced
unset key
set size ratio -1
set autoscale fix
set xlabel dimension == 3 ? 'first parameter' : 'x'
set ylabel dimension == 3 ? 'third parameter' : 'y'
eval diverging
set cbrange [-1:1]
plot image using 1:2:($4 / pressure_max) with image, outline with lines lt 7 lw 1

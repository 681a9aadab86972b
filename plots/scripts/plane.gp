# The data's columns are the real part, the imaginary part and C_pen. The zeros of the constant pressure, and
# points that would coincide in print, are left out; spectrum.json has them all.
stats spectra using 1 nooutput name 'real'
stats spectra using 2 nooutput name 'imaginary'
eval start(6, 4)
eval light_grid
set title system_name . ', preconditioner ' . solver noenhanced
set xlabel 'Re λ'
set ylabel 'Im λ'
set xzeroaxis lt 7 lw 0.7
width = real_max - real_min + 1e-4 * abs(real_max)
height = imaginary_max > 0.05 * width ? imaginary_max : 0.05 * width
set xrange [real_min - 0.05 * width:real_max + 0.05 * width]
set yrange [-1.1 * height:1.1 * height]
eval penalty_colours
set cbrange [first_cpen / 1.01:last_cpen * 1.01]
if (last_cpen >= 10 * first_cpen) { set logscale cb }
if (last_cpen == first_cpen) { unset colorbox }
unset key
plot spectra using 1:2:3 with points pt 7 ps 0.3 lc palette

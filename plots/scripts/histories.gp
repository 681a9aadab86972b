# The data file has a block for each solve: its true relative residual after 0, 1, 2, … iterations.
# `titles` names the solves, each ended by a bar.
eval start(7.5, 4)
eval light_grid
set logscale y
set format y '10^{%T}'
unset mytics
set xlabel 'iteration'
set ylabel 'relative residual'
set key outside right top Left reverse noenhanced
item(text, i) = i == 0 ? text[1:strstrt(text, '|') - 1] : item(text[strstrt(text, '|') + 1:], i - 1)
plot for [i = 0:curves - 1] histories index i with lines lt i + 1 dt i % 5 + 1 title item(titles, i)

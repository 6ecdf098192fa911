# Turns a set of the corpus into the C array that quadruped.cpp reads.
"const float quadruped[] = {",
(inputs | [(.q | length), (.M | transpose[][]), .q[], .z0[]] | map("\(.),") | add),
"0};"

# Turns a set of programs with no equalities into the C array $name that programs.cpp reads.
def limits(none): .[] | if . == null then none else . end;
"const float \($name)[] = {",
(inputs | (.c | map(null)) as $free
  | [(.c | length), (.h | length), .H[][], .G[][], .c[], .h[],
     (.lo // $free | limits("-__builtin_inff()")), (.hi // $free | limits("__builtin_inff()")),
     .x0[], .last_multipliers[]]
  | map("\(.),") | add),
"0};"

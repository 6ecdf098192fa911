file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
abut_add_suite(api ${sources})

add_executable(c99_program c99_program.c)
target_link_libraries(c99_program PRIVATE abut::abut)
set_target_properties(c99_program PROPERTIES C_STANDARD 99 C_STANDARD_REQUIRED ON C_EXTENSIONS OFF)
target_compile_options(c99_program PRIVATE $<$<C_COMPILER_ID:GNU,Clang>:-pedantic-errors>)
abut_warnings(c99_program)
add_test(NAME "api: a C99 program solves, and is refused bad calls" COMMAND c99_program)

# Any problem or program as arrays that can be changed, for the tests and the benchmark.
add_library(abut_derivative_support STATIC differentiable.cpp)
target_link_libraries(abut_derivative_support PUBLIC abut_program_support)
abut_warnings(abut_derivative_support)
abut_exact_arithmetic(abut_derivative_support)

file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
abut_add_suite(derivatives ${sources})
target_link_libraries(test_derivatives PRIVATE abut_derivative_support)

# What the compiler must refuse, and what it must survive.

foreach(flag -ffast-math -Ofast -ffinite-math-only -funsafe-math-optimizations -fno-signed-zeros
             -D_M_FP_FAST)  # MSVC's sign of /fp:fast.
  add_test(NAME "${flag} is refused" COMMAND ${CMAKE_CXX_COMPILER} -std=c++17 -E -o /dev/null ${flag}
           -I${PROJECT_SOURCE_DIR}/include -I${PROJECT_SOURCE_DIR}/src
           ${PROJECT_SOURCE_DIR}/src/core/run.cpp)
  set_tests_properties("${flag} is refused" PROPERTIES PASS_REGULAR_EXPRESSION
                       "error: #error \"Compile abut without -ffast-math")
endforeach()

# A caller's own code may use -ffast-math, and may have Arduino's and a vendor's macros.
abut_add_image(sketch float sketch.cpp)
target_compile_options(sketch PRIVATE -ffast-math)
abut_run_image(sketch)

# Compiler flags that abut's own targets share.

function(abut_warnings target)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    # GCC notes old changes to how vectors are passed; none crosses the library's boundary.
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -Wdouble-promotion
                                             -Wno-psabi $<$<BOOL:${ABUT_WERROR}>:-Werror>)
  endif()
endfunction()

# Each operation is rounded alone, so that every target gives the same bits.
function(abut_exact_arithmetic target)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE -ffp-contract=off -fno-math-errno)
  endif()
endfunction()

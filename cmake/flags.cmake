# Compiler flags that abut's own targets share. A SHELL: group is never dropped as a duplicate of a
# parent project's flag, so it has the last word.

function(abut_warnings target)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" AND NOT MSVC)
    # GCC notes old changes to how vectors are passed; none crosses the library's boundary.
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -Wdouble-promotion
                                             -Wno-psabi $<$<BOOL:${ABUT_WERROR}>:-Werror>)
  endif()
endfunction()

# Each operation is rounded alone, so that every target gives the same bits.
function(abut_exact_arithmetic target)
  if(MSVC)
    target_compile_options(${target} PRIVATE "SHELL:/fp:precise")
  elseif(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    # Clang warns if -fno-fast-math is what ends a parent's contraction.
    target_compile_options(${target} PRIVATE
      "SHELL:-ffp-contract=off -fno-fast-math -ffp-contract=off -fno-math-errno")
    target_compile_definitions(${target} PRIVATE ABUT_COMPILED_WITHOUT_CONTRACTION)
    # Without the fused instructions, linalg/rounding.hpp can leave GCC's vectorizer on.
    execute_process(COMMAND ${CMAKE_CXX_COMPILER} -dumpmachine OUTPUT_VARIABLE machine ERROR_QUIET)
    if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND machine MATCHES "^(x86_64|i.86)")
      target_compile_options(${target} PRIVATE "SHELL:-mno-fma -mno-fma4 -mno-avx512f")
    endif()
  endif()
endfunction()

# Optimizes a target in every build type: at the level that the project has chosen if that is a
# full one, and otherwise at -O2. Call it in the target's directory.
function(abut_optimize target)
  get_directory_property(options COMPILE_OPTIONS)
  list(JOIN options " " options)
  set(configurations ${CMAKE_CONFIGURATION_TYPES} ${CMAKE_BUILD_TYPE})
  list(REMOVE_DUPLICATES configurations)
  foreach(configuration IN LISTS configurations ITEMS "")
    string(TOUPPER "CMAKE_CXX_FLAGS_${configuration}" own_flags)
    set(flags " ${CMAKE_CXX_FLAGS} ${${own_flags}} ${options}")
    if(MSVC)
      # Its run-time checks cannot be combined with optimization.
      string(REGEX REPLACE "[/-]RTC[1csu]+|[/-]Ob0" "" without_checks "${${own_flags}}")
      set(${own_flags} "${without_checks}" PARENT_SCOPE)
      if(NOT flags MATCHES " [/-]O[12x]")
        target_compile_options(${target} PRIVATE $<$<CONFIG:${configuration}>:/O2>)
      endif()
    elseif(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
      string(REGEX MATCH "^.* -O(2|3|s|z|fast)" level " -O2${flags}")
      string(REPLACE fast 3 level ${CMAKE_MATCH_1})
      target_compile_options(${target} PRIVATE $<$<CONFIG:${configuration}>:SHELL:-O${level}>)
    endif()
  endforeach()
endfunction()

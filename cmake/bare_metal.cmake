# How the library is compiled for a microcontroller, where flash is as scarce as time.
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  return()
endif()

# A small C library's memset and memcpy go byte by byte, so short loops must not become calls.
target_compile_options(abut PRIVATE -fno-tree-loop-distribute-patterns)

# The objects also hold plain code, so a link with -fno-lto works too.
option(ABUT_LTO "Optimize abut as a whole when the firmware is linked" ON)
if(ABUT_LTO)
  target_compile_options(abut PRIVATE -flto -ffat-lto-objects)
  target_link_options(abut INTERFACE -flto -flto-partition=one)
endif()

# All but the path of a warm solve by the default method is optimized for size.
set(cold_sources ${sources})
list(REMOVE_ITEM cold_sources ${hot_sources})
list(FILTER cold_sources EXCLUDE REGEX "/linalg/(band|columns|ldlt)[.]cpp$")
set_source_files_properties(${cold_sources} PROPERTIES COMPILE_OPTIONS $<$<NOT:$<CONFIG:Debug>>:-Os>)

include(CheckCXXSourceCompiles)
check_cxx_source_compiles("#if !defined(__ARM_EABI__) || (__ARM_FP & 8)\n#error\n#endif\nint main() {}"
                          ABUT_ARM_SOFT_DOUBLE)
if(ABUT_ARM_SOFT_DOUBLE)
  target_sources(abut PRIVATE arm/soft_double.cpp)
  set_source_files_properties(arm/soft_double.cpp PROPERTIES COMPILE_OPTIONS -fno-lto)
  target_link_options(abut INTERFACE LINKER:--wrap=__aeabi_dadd,--wrap=__aeabi_dsub)
endif()

# The library's sources, relative to src/: every folder but the host tools and arm/. Both the build
# and the drop-in read this, and tools/sources.sh prints the same.
get_filename_component(abut_root ${CMAKE_CURRENT_LIST_DIR} DIRECTORY)
if(CMAKE_SCRIPT_MODE_FILE)
  file(GLOB_RECURSE sources RELATIVE ${abut_root}/src ${abut_root}/src/*.cpp)
else()
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${abut_root}/src ${abut_root}/src/*.cpp)
endif()
list(FILTER sources EXCLUDE REGEX "^(cli|python|arm)/")

# Lower layers go first, so that where sources are joined no private name hides one of theirs.
foreach(layer builders methods core problem linalg)
  set(files ${sources})
  list(FILTER files INCLUDE REGEX "^${layer}/")
  list(PREPEND sources ${files})
endforeach()
list(REMOVE_DUPLICATES sources)

# Where a warm solve by the default method, or of a program, spends its time.
set(hot_sources problem/box_conditions.cpp problem/stored_map.cpp core/checks.cpp core/run.cpp
                methods/default.cpp methods/pivoting/active_set.cpp methods/pivoting/one_step.cpp)
set(hot_kernels linalg/ldlt.cpp linalg/products.cpp)
foreach(name program program_checks program_matrices program_instance program_run program_residual
             dual_active_set dual_rounds)
  list(APPEND hot_sources builders/program/${name}.cpp)
endforeach()
list(APPEND hot_sources linalg/inverse_root.cpp linalg/padded.cpp linalg/panels.cpp
                        linalg/updated_qr.cpp)

# On a microcontroller these are optimized for size.
set(cold_sources ${sources})
list(REMOVE_ITEM cold_sources ${hot_sources} ${hot_kernels})

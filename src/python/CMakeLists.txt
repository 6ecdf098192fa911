# The compiled part of the Python package, which setup.py builds.
find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)
find_package(Threads REQUIRED)

pybind11_add_module(abut_python NO_EXTRAS module.cpp)
set_target_properties(abut_python PROPERTIES OUTPUT_NAME _core)
target_link_libraries(abut_python PRIVATE abut::abut Threads::Threads)
target_include_directories(abut_python PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(abut_python PRIVATE ABUT_PYTHON_VERSION="${PROJECT_VERSION}")
abut_warnings(abut_python)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" AND NOT MSVC)
  target_compile_options(abut_python PRIVATE $<$<CONFIG:Release>:-O2>)
endif()
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  # Another abut in the process must not take the place of this one.
  target_link_options(abut_python PRIVATE LINKER:--exclude-libs=ALL,--gc-sections)
endif()
install(TARGETS abut_python DESTINATION . COMPONENT python EXCLUDE_FROM_ALL)

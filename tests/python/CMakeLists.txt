# The C++ side of ./dev python bench. The tests here are pytest's.
add_executable(call_cost EXCLUDE_FROM_ALL call_cost.cpp)
target_link_libraries(call_cost PRIVATE abut::abut)
abut_warnings(call_cost)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

# The linker routes the library's own allocations through failing.c.
add_executable(faults_allocation test_allocation.c failing.c)
foreach(function malloc calloc realloc strdup strndup open_memstream)
  target_link_options(faults_allocation PRIVATE LINKER:--wrap=${function})
endforeach()
add_executable(faults_full_disk test_full_disk.c)
foreach(name faults_allocation faults_full_disk)
  target_link_libraries(${name} PRIVATE vericone_static ${cmocka_LIBRARY})
  add_test(NAME ${name} COMMAND ${name})
endforeach()

# Sanitizers reserve more address space than the cap allows.
if(NOT VERICONE_SANITIZE)
  add_test(NAME faults_limits COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/test_limits.py)
  set_tests_properties(faults_limits PROPERTIES ENVIRONMENT
                       "VERICONE_PROGRAMS=${PROJECT_BINARY_DIR};PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/cli")
endif()

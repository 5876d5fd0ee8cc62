add_test(NAME cli COMMAND python3 -B -m unittest discover -s ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(cli PROPERTIES ENVIRONMENT VERICONE_PROGRAMS=${PROJECT_BINARY_DIR})

# This links only if the command line calls nothing but the exported functions.
add_executable(vericone_on_shared ${PROJECT_SOURCE_DIR}/src/cli/main.c $<TARGET_OBJECTS:layer_cli>)
target_link_libraries(vericone_on_shared PRIVATE vericone_shared ${openblas_LIBRARY}
                      ${jansson_LIBRARY} m)

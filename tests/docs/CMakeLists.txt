add_test(NAME docs COMMAND python3 -B -m unittest discover -s ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(docs PROPERTIES ENVIRONMENT VERICONE_PROGRAMS=${PROJECT_BINARY_DIR})

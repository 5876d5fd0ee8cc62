add_test(NAME docs COMMAND python3 -B -m unittest discover -s ${CMAKE_CURRENT_SOURCE_DIR})

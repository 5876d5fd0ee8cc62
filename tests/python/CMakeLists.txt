# tests/run makes the environment.
set(python ${PROJECT_BINARY_DIR}/venv/bin/python)
if(EXISTS ${python})
  add_test(NAME python COMMAND ${python} -m pytest -q -p no:cacheprovider
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(python PROPERTIES COST 100 ENVIRONMENT
    "PYTHONPATH=${PROJECT_SOURCE_DIR}/src/python;VERICONE_LIBRARY=${PROJECT_BINARY_DIR}/libvericone.so")
endif()

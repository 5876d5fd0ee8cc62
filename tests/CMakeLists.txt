# Each tests/AREA/test_NAME.c is the cmocka program AREA_NAME. The other C files of an area, and
# those of support/, are helpers that any test may call. A test in AREA/generic/ is built once for
# each of the first three precisions. A folder with its own CMakeLists.txt builds itself.
find_library(cmocka_LIBRARY cmocka REQUIRED)
include_directories(${PROJECT_SOURCE_DIR}/verify ${PROJECT_SOURCE_DIR}/src
                    ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/generated)
include_directories(SYSTEM ${SUITESPARSE_INCLUDE})
add_compile_options(-O1 -frounding-math)
add_compile_definitions(VC_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data"
                        VC_PROGRAMS="${PROJECT_BINARY_DIR}")

vericone_sources(helpers .)
file(GLOB own_builds CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
foreach(file ${own_builds})
  get_filename_component(folder ${file} DIRECTORY)
  list(FILTER helpers EXCLUDE REGEX "/tests/(\\./)?${folder}/")
  add_subdirectory(${folder})
endforeach()
set(programs ${helpers})
list(FILTER programs INCLUDE REGEX "/test_[^/]*\\.c$")
list(FILTER helpers EXCLUDE REGEX "/test_[^/]*\\.c$")
add_library(test_helpers STATIC ${helpers})
target_link_libraries(test_helpers PUBLIC vericone_static ${cmocka_LIBRARY})

function(vericone_test name file)
  add_executable(${name} ${file})
  target_link_libraries(${name} PRIVATE test_helpers)
  add_test(NAME ${name} COMMAND ${name})
endfunction()

foreach(file ${programs})
  file(RELATIVE_PATH name ${CMAKE_CURRENT_SOURCE_DIR} ${file})
  string(REGEX REPLACE "(/generic)?/test_(.*)\\.c$" "_\\2" name ${name})
  if(file MATCHES "/generic/test_")
    list(SUBLIST VERICONE_PRECISIONS 0 3 precisions)
    foreach(bits ${precisions})
      vericone_test(${name}_${bits} ${file})
      target_compile_definitions(${name}_${bits} PRIVATE VC_REAL_BITS=${bits})
    endforeach()
  else()
    vericone_test(${name} ${file})
  endif()
endforeach()

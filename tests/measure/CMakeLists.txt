# Each C file is a benchmark program, built like the library. None is a test.
set_directory_properties(PROPERTIES COMPILE_OPTIONS "-Wall;-Wextra;-ffp-contract=off")
file(GLOB benchmarks CONFIGURE_DEPENDS *.c)
foreach(file ${benchmarks})
  get_filename_component(name ${file} NAME_WE)
  add_executable(${name} ${file})
  target_link_libraries(${name} PRIVATE vericone_static)
  if(VERICONE_SANITIZE)
    target_compile_options(${name} PRIVATE -fsanitize=${VERICONE_SANITIZE})
  endif()
endforeach()

# arithmetic_BITS is built on request. It needs Arb, which is a part of FLINT from version 3.
find_library(arb_LIBRARY NAMES flint-arb arb flint NAMES_PER_DIR)
foreach(bits ${VERICONE_MPFR_BITS})
  add_executable(arithmetic_${bits} EXCLUDE_FROM_ALL generic/arithmetic.c)
  target_compile_definitions(arithmetic_${bits} PRIVATE VC_REAL_BITS=${bits})
  target_link_libraries(arithmetic_${bits} PRIVATE vericone_static ${arb_LIBRARY})
endforeach()

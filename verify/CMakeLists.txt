# The trusted half. src/ is not on its include path, and the checker links none of it.
include_directories(${PROJECT_SOURCE_DIR}/include ${CMAKE_CURRENT_SOURCE_DIR})

# Exact data and exact steps: shared by the library and the checker.
vericone_sources(exact_sources base model formats exact certificate steps derived assume)
add_library(vericone_exact OBJECT ${exact_sources})
set(exact_libraries ${mpfi_LIBRARY} ${mpfr_LIBRARY} ${gmp_LIBRARY} ${z_LIBRARY} ${CMAKE_DL_LIBS} m)
set(VERICONE_EXACT_LIBRARIES ${exact_libraries} PARENT_SCOPE)

# The library's verifier.
vericone_sources(kernel_sources interval sets proof node)
add_library(vericone_kernel OBJECT ${kernel_sources})
target_compile_options(vericone_kernel PRIVATE -frounding-math)
target_include_directories(vericone_kernel SYSTEM PRIVATE ${SUITESPARSE_INCLUDE})

vericone_sources(checker_sources checker)
list(FILTER checker_sources EXCLUDE REGEX "/main\\.c$")
add_library(vericone_checker OBJECT ${checker_sources})
add_executable(vericone-check checker/main.c)
target_link_libraries(vericone-check PRIVATE vericone_checker vericone_exact ${exact_libraries})
set_target_properties(vericone-check PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

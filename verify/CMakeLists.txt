# The trusted half. Each layer uses those before it.
set(shared_layers base model formats claim field derive theorem certificate tree)
foreach(layer ${shared_layers})
  vericone_layer(${layer} USES ${below})
  set(below ${layer})
endforeach()

# The checker's arithmetic and the library's cannot see each other.
vericone_layer(check USES ${below})
vericone_layer(fast USES ${below})
target_compile_options(layer_fast PRIVATE -frounding-math)
target_include_directories(layer_fast SYSTEM PRIVATE ${SUITESPARSE_INCLUDE})

# The public functions that build problems and read proofs. They are no part of the checker.
vericone_layer(public USES check fast)

set(exact_libraries ${mpfi_LIBRARY} ${mpfr_LIBRARY} ${gmp_LIBRARY} ${z_LIBRARY} ${CMAKE_DL_LIBS} m)
set(VERICONE_EXACT_LIBRARIES ${exact_libraries} PARENT_SCOPE)
set(VERICONE_SHARED_LAYERS ${shared_layers} PARENT_SCOPE)

vericone_objects(objects ${shared_layers} check)
add_executable(vericone-check check/main.c ${objects})
target_link_libraries(vericone-check PRIVATE headers_check ${exact_libraries})
set_target_properties(vericone-check PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The half that only searches.
include_directories(${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/verify
                    ${CMAKE_CURRENT_SOURCE_DIR})
include_directories(SYSTEM ${SUITESPARSE_INCLUDE})
add_compile_options(-fno-math-errno)

# Sources in a folder named generic/ are compiled once per scalar type: see linalg/real.h.
vericone_sources(sources .)
list(FILTER sources EXCLUDE REGEX "/src/(\\./)?(cli|python)/")
set(generic_sources ${sources})
list(FILTER generic_sources INCLUDE REGEX "/src/.*/generic/")
list(FILTER sources EXCLUDE REGEX "/src/.*/generic/")

add_library(vericone_search OBJECT ${sources})
set(objects $<TARGET_OBJECTS:vericone_exact> $<TARGET_OBJECTS:vericone_kernel>
            $<TARGET_OBJECTS:vericone_checker> $<TARGET_OBJECTS:vericone_search>)
set(precisions 53 106 ${VERICONE_MPFR_BITS})
set(VERICONE_PRECISIONS ${precisions} PARENT_SCOPE)
foreach(bits ${precisions})
  add_library(vericone_real${bits} OBJECT ${generic_sources})
  target_compile_definitions(vericone_real${bits} PRIVATE VC_REAL_BITS=${bits})
  if(bits GREATER 106 OR VERICONE_SANITIZE)
    target_compile_options(vericone_real${bits} PRIVATE -O1)
  elseif(bits EQUAL 53)
    target_compile_options(vericone_real${bits} PRIVATE -O3)
  endif()
  list(APPEND objects $<TARGET_OBJECTS:vericone_real${bits}>)
endforeach()

# VC_FOR_EACH_PRECISION(X) expands to X(53) X(106) X(256) ...
list(JOIN precisions ") X(" precision_list)
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/precisions.h
     CONTENT "#define VC_FOR_EACH_PRECISION(X) X(${precision_list})\n")
include_directories(${PROJECT_BINARY_DIR}/generated)

set(libraries ${flint_LIBRARY} ${cholmod_LIBRARY} ${amd_LIBRARY} ${colamd_LIBRARY}
              ${suitesparseconfig_LIBRARY} ${lapacke_LIBRARY} ${openblas_LIBRARY}
              ${jansson_LIBRARY} ${VERICONE_EXACT_LIBRARIES} Threads::Threads)
add_library(vericone_static STATIC ${objects})
target_link_libraries(vericone_static PUBLIC ${libraries})
add_library(vericone_shared SHARED ${objects})
target_link_libraries(vericone_shared PRIVATE ${libraries})
set_target_properties(vericone_static vericone_shared PROPERTIES OUTPUT_NAME vericone
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                      ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set_target_properties(vericone_shared PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)
target_link_options(vericone_shared PRIVATE
                    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/packaging/exports.map)
set(VERICONE_LIBRARIES ${libraries} PARENT_SCOPE)

vericone_sources(cli_sources cli)
add_executable(vericone ${cli_sources})
target_link_libraries(vericone PRIVATE vericone_static)
set_target_properties(vericone PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

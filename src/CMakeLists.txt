# The half that only searches. Each layer uses those before it, and all of verify/.
set(layers runtime linalg exact cones ipm projection findings witness faces algebraic drs search
           record integer io commands report api)
include_directories(SYSTEM ${SUITESPARSE_INCLUDE})
add_compile_options(-fno-math-errno)
set(precisions 53 106 ${VERICONE_MPFR_BITS})
set(VERICONE_PRECISIONS ${precisions} PARENT_SCOPE)

# Sources in a folder named generic/ are compiled once per scalar type: see linalg/real.h.
function(vericone_generic_layer layer bits sources)
  add_library(layer_${layer}_${bits} OBJECT ${sources})
  target_link_libraries(layer_${layer}_${bits} PRIVATE headers_${layer})
  target_compile_definitions(layer_${layer}_${bits} PRIVATE VC_REAL_BITS=${bits})
  if(bits GREATER 106 OR VERICONE_SANITIZE)
    target_compile_options(layer_${layer}_${bits} PRIVATE -O1)
  elseif(bits EQUAL 53)
    target_compile_options(layer_${layer}_${bits} PRIVATE -O3)
  endif()
endfunction()

set(below public)
set(compiled ${VERICONE_SHARED_LAYERS} check fast public ${layers})
foreach(layer ${layers})
  vericone_layer(${layer} USES ${below})
  set(below ${layer})
  vericone_sources(sources ${layer})
  list(FILTER sources INCLUDE REGEX "/generic/[^/]*$")
  if(sources)
    foreach(bits ${precisions})
      vericone_generic_layer(${layer} ${bits} "${sources}")
      list(APPEND compiled ${layer}_${bits})
    endforeach()
  endif()
endforeach()
vericone_objects(objects ${compiled})

# VC_FOR_EACH_PRECISION(X) expands to X(53) X(106) X(256) ...
list(JOIN precisions ") X(" precision_list)
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/precisions.h
     CONTENT "#define VC_FOR_EACH_PRECISION(X) X(${precision_list})\n")
include_directories(${PROJECT_BINARY_DIR}/generated)

set(libraries ${VERICONE_SOLVER_LIBRARIES} ${VERICONE_EXACT_LIBRARIES} Threads::Threads)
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

# The command line uses no layer: it sees only the public headers.
vericone_layer(cli)
add_executable(vericone cli/main.c $<TARGET_OBJECTS:layer_cli>)
target_link_libraries(vericone PRIVATE headers_cli vericone_static)
set_target_properties(vericone PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

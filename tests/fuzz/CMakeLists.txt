# libFuzzer targets, which need Clang. Each compiles the sources it covers with instrumentation.
option(VERICONE_FUZZ "Build the fuzzers" OFF)
if(NOT VERICONE_FUZZ)
  return()
endif()

set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
add_compile_options(${sanitizers} -O0 -gline-tables-only)
add_link_options(${sanitizers})

foreach(folder ${VERICONE_SHARED_LAYERS} check)
  list(APPEND folders ../../verify/${folder})
endforeach()
vericone_sources(covered ${folders} ../../src/io/problems)
list(FILTER covered EXCLUDE REGEX "/(check/main|base/memory_limit)\\.c$")
add_library(fuzzed STATIC ${covered} small_memory.c)
target_link_libraries(fuzzed PUBLIC ${VERICONE_EXACT_LIBRARIES})

foreach(name fuzz_read fuzz_check)
  add_executable(${name} ${name}.c)
  target_link_libraries(${name} PRIVATE fuzzed)
endforeach()

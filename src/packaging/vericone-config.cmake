# find_package(vericone) gives vericone::vericone, the shared library, and vericone::static.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
include(${CMAKE_CURRENT_LIST_DIR}/vericone-targets.cmake)

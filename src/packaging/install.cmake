# What `cmake --install` and CPack deliver.
include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/vericone)

set_target_properties(vericone_shared PROPERTIES EXPORT_NAME vericone)
set_target_properties(vericone_static PROPERTIES EXPORT_NAME static)
install(TARGETS vericone vericone-check)
install(TARGETS vericone_shared vericone_static EXPORT vericone
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/vericone TYPE INCLUDE)
install(DIRECTORY docs/man/ DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 FILES_MATCHING PATTERN *.1)
install(DIRECTORY docs/man/ DESTINATION ${CMAKE_INSTALL_MANDIR}/man3 FILES_MATCHING PATTERN *.3)
install(DIRECTORY docs examples TYPE DOC PATTERN man EXCLUDE PATTERN run EXCLUDE
        PATTERN CMakeLists.txt EXCLUDE PATTERN __pycache__ EXCLUDE)
install(FILES README.md LICENSE TYPE DOC)

install(EXPORT vericone NAMESPACE vericone:: FILE vericone-targets.cmake
        DESTINATION ${package_folder})
write_basic_package_version_file(vericone-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/vericone-config.cmake
              ${PROJECT_BINARY_DIR}/vericone-config-version.cmake DESTINATION ${package_folder})

set(private_libraries ${VERICONE_LIBRARIES})
list(TRANSFORM private_libraries REPLACE "^.*/lib([^/.]+)\\.[^/]*$" "\\1")
list(TRANSFORM private_libraries REPLACE "Threads::Threads" pthread)
list(TRANSFORM private_libraries PREPEND -l)
list(JOIN private_libraries " " private_libraries)
file(RELATIVE_PATH pc_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
configure_file(${CMAKE_CURRENT_LIST_DIR}/vericone.pc.in vericone.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/vericone.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Vericone project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
# matio is loaded only when a .mat file is read, so dpkg-shlibdeps cannot see it.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libmatio11 | libmatio13 | libmatio-dev")
include(CPack)

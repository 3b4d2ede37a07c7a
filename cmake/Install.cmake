# cmake --install and the Debian package. Installed files find each other by relative paths, so
# the prefix can be chosen at install time and moved afterwards.

option(NORSIM_INSTALL "Add install rules, the shared library and the package" ${PROJECT_IS_TOP_LEVEL})
if(NOT NORSIM_INSTALL)
    return()
endif()

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(templates ${CMAKE_CURRENT_LIST_DIR}/install)
set(staged ${PROJECT_BINARY_DIR}/staged)
set(module_dir ${CMAKE_INSTALL_LIBDIR}/norsim)
set(data_dir ${CMAKE_INSTALL_DATADIR}/norsim)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/norsim)
set(doc_dir ${CMAKE_INSTALL_DATAROOTDIR}/doc/norsim)
file(MAKE_DIRECTORY ${staged})

include(${templates}/Libraries.cmake)

# ---- Headers, sources and documents ----

install(DIRECTORY include/norsim TYPE INCLUDE)
install(FILES driver/nordrv.h TYPE INCLUDE)
install(DIRECTORY driver DESTINATION ${data_dir})
install(DIRECTORY hdl DESTINATION ${data_dir} OPTIONAL FILES_MATCHING REGEX "\\.(v|sv|vh)$")
install(DIRECTORY scripts/readings DESTINATION ${data_dir} OPTIONAL)
install(DIRECTORY docs examples DESTINATION ${doc_dir} OPTIONAL PATTERN __pycache__ EXCLUDE)
install(FILES README.md DESTINATION ${doc_dir} OPTIONAL)
install(FILES LICENSE DESTINATION ${doc_dir} RENAME copyright)

# ---- pkg-config and find_package ----

file(RELATIVE_PATH pc_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
string(REGEX REPLACE "/$" "" pc_prefix ${pc_prefix})
foreach(folder IN ITEMS LIBDIR INCLUDEDIR DATADIR)
    cmake_path(APPEND pc_${folder} "\${prefix}" ${CMAKE_INSTALL_${folder}})
endforeach()
foreach(library IN ITEMS norsim nordrv)
    configure_file(${templates}/${library}.pc.in ${staged}/${library}.pc @ONLY)
    install(FILES ${staged}/${library}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endforeach()

install(EXPORT norsim NAMESPACE norsim:: FILE norsim-targets.cmake DESTINATION ${package_dir})
configure_package_config_file(${templates}/norsim-config.cmake.in ${staged}/norsim-config.cmake
    INSTALL_DESTINATION ${package_dir} PATH_VARS module_dir data_dir
    NO_SET_AND_CHECK_MACRO)
write_basic_package_version_file(${staged}/norsim-config-version.cmake
    COMPATIBILITY SameMajorVersion)
install(FILES ${staged}/norsim-config.cmake ${staged}/norsim-config-version.cmake
    DESTINATION ${package_dir})

# ---- The tool, its modules and its man page ----

foreach(module IN ITEMS norsim_preload norsim_vpi norsim_dpi)
    if(TARGET ${module})
        install(TARGETS ${module} DESTINATION ${module_dir})
    endif()
endforeach()

if(TARGET norsim_cli)
    file(RELATIVE_PATH module_path ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/norsim)
    target_compile_definitions(norsim_tools PUBLIC NORSIM_MODULE_PATH="${module_path}")
    install(TARGETS norsim_cli)

    if(NOT CMAKE_CROSSCOMPILING)
        add_custom_command(OUTPUT ${staged}/norsim.1
            COMMAND sh ${templates}/manpage.sh $<TARGET_FILE:norsim_cli> ${staged}/norsim.1
            DEPENDS norsim_cli ${templates}/manpage.sh ${templates}/manpage.awk
            VERBATIM)
        add_custom_target(norsim_man ALL DEPENDS ${staged}/norsim.1)
        install(FILES ${staged}/norsim.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
    endif()
endif()

if(PROJECT_IS_TOP_LEVEL)
    include(${templates}/Debian.cmake)
endif()

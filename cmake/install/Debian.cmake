# `cpack` in the build folder makes norsim_VERSION_ARCH.deb.

file(CONFIGURE OUTPUT ${staged}/shlibs
    CONTENT "libnorsim ${PROJECT_VERSION_MAJOR} norsim (>= ${PROJECT_VERSION})\n")
file(CONFIGURE OUTPUT ${staged}/triggers CONTENT "activate-noawait ldconfig\n")

set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "norsim <norsim@localhost>")
set(CPACK_PACKAGE_DESCRIPTION
    "A model of the S25FL chips that follows their datasheets, reports the commands
that they ignore, and tears writes as a power cut does. The package has the
command line tool, the C library, the Verilog module and the nordrv driver.")
set(CPACK_PRE_BUILD_SCRIPTS ${templates}/CompressManPage.cmake)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${staged}/shlibs ${staged}/triggers)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "flashrom, iverilog, verilator, pkg-config")
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE
    GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
include(CPack)

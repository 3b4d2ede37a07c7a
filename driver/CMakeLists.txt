# nordrv needs nothing of the rest of the project: copying this folder's C files is enough.
file(GLOB nordrv_sources CONFIGURE_DEPENDS *.c)
add_library(nordrv STATIC ${nordrv_sources})
add_library(norsim::nordrv ALIAS nordrv)
target_include_directories(nordrv PUBLIC
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}> $<INSTALL_INTERFACE:include>)
if(COMMAND norsim_strict)
    norsim_strict(nordrv)
endif()

# The glue for simulators. Each library is whole, so that users name one file.

set(src ${PROJECT_SOURCE_DIR}/src)
add_library(norsim_hdl OBJECT instance.c make_chip.c readmemh.c ${src}/tool/session/names.c
    ${src}/util/file.c ${src}/util/lines.c ${src}/util/print.c ${src}/util/spelling.c)
norsim_strict(norsim_hdl)
target_link_libraries(norsim_hdl PUBLIC norsim_internal)

# `glue` is norsim_hdl, or a benchmark's variant of it.
function(norsim_dpi_library name glue)
    add_library(${name} STATIC ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/dpi.c
        $<TARGET_OBJECTS:${glue}> $<TARGET_OBJECTS:norsim_objects>)
    norsim_strict(${name})
    target_link_libraries(${name} PRIVATE norsim_internal)
    set_target_properties(${name} PROPERTIES ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endfunction()

norsim_dpi_library(norsim_dpi norsim_hdl)

find_path(NORSIM_VPI_INCLUDE vpi_user.h PATH_SUFFIXES iverilog DOC "The headers of Icarus Verilog")
if(NOT NORSIM_VPI_INCLUDE OR NOT EXISTS ${NORSIM_VPI_INCLUDE}/ivl_target.h)
    message(STATUS "Icarus Verilog's headers are missing, so there will be no norsim.vpi")
    return()
endif()

function(norsim_vpi_module name file glue)
    add_library(${name} MODULE ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/vpi.c)
    norsim_strict(${name})
    target_include_directories(${name} SYSTEM PRIVATE ${NORSIM_VPI_INCLUDE})
    target_link_libraries(${name} PRIVATE ${glue})
    target_link_options(${name} PRIVATE
        $<IF:$<PLATFORM_ID:Darwin>,LINKER:-undefined$<COMMA>dynamic_lookup,LINKER:--exclude-libs=ALL>)
    set_target_properties(${name} PROPERTIES OUTPUT_NAME ${file} PREFIX "" SUFFIX .vpi
        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endfunction()

norsim_vpi_module(norsim_vpi norsim norsim_hdl)

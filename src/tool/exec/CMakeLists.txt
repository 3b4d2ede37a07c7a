norsim_glob(shim_sources shim/*.c)
add_library(norsim_preload MODULE ${shim_sources} controller.c device.c memory.c)
norsim_strict(norsim_preload)
set_target_properties(norsim_preload PROPERTIES OUTPUT_NAME norsim-spidev
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(norsim_preload PRIVATE
    ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(norsim_preload PRIVATE _GNU_SOURCE)
# It defines each of the C library's names itself, so the headers must not rename or wrap them.
# Programs also pass NULL where those headers say that they never do.
target_compile_options(norsim_preload PRIVATE
    -U_FORTIFY_SOURCE -U_FILE_OFFSET_BITS -U_TIME_BITS -fno-delete-null-pointer-checks)
# The model's public names stay inside, or they would replace those of a program's own libnorsim.
target_link_options(norsim_preload PRIVATE LINKER:--exclude-libs,ALL LINKER:--no-undefined)

if(NORSIM_SANITIZE)
    # It goes into programs that have no sanitizer runtime, so it has a plain copy of the model.
    norsim_glob(hosted_sources ../../lib/heap/*.c ../../lib/os/reserve.c ../../lib/share/*.c)
    add_library(norsim_preload_model STATIC ${NORSIM_MODEL_SOURCES} ${hosted_sources})
    target_include_directories(norsim_preload_model PRIVATE
        ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
    target_compile_definitions(norsim_preload_model PRIVATE _GNU_SOURCE)
    set_target_properties(norsim_preload_model PROPERTIES COMPILE_OPTIONS "")
    target_compile_options(norsim_preload PRIVATE -fno-sanitize=all)
    target_link_options(norsim_preload PRIVATE -fno-sanitize=all)
    target_link_libraries(norsim_preload PRIVATE norsim_preload_model)
else()
    target_link_libraries(norsim_preload PRIVATE norsim)
endif()
target_link_libraries(norsim_preload PRIVATE ${CMAKE_DL_LIBS})
add_dependencies(norsim_tools norsim_preload)

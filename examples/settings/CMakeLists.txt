add_library(settings_common OBJECT scenario.c store.c)
norsim_strict(settings_common)
target_include_directories(settings_common PUBLIC .)
target_link_libraries(settings_common PUBLIC norsim nordrv)

foreach(version plausible mended)
    add_executable(settings_${version} main.c ${version}.c)
    norsim_strict(settings_${version})
    target_link_libraries(settings_${version} PRIVATE settings_common)
    set_target_properties(settings_${version} PROPERTIES
        RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/examples/settings)
endforeach()

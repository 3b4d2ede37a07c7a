norsim_c_bench(sweep SOURCES sweep.c ${PROJECT_SOURCE_DIR}/examples/settings/mended.c
    LIBRARIES settings_common)

norsim_c_test(sweep
    SOURCES cuts.c planted_bugs.c points.c settings_store.c verdicts.c
        ${PROJECT_SOURCE_DIR}/examples/settings/mended.c
    LIBRARIES power_bus settings_common COST 3)

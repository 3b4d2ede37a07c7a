if(NORSIM_TOOLS)
    norsim_glob(sources *.c)
    target_sources(norsim_tools PRIVATE ${sources})
endif()

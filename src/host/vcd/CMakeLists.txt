if(NORSIM_TOOLS)
    target_sources(norsim_tools PRIVATE trace.c vcd.c)
endif()

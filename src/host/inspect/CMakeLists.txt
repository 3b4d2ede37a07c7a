if(NORSIM_TOOLS)
    target_sources(norsim_tools PRIVATE inspect.c print.c)
endif()

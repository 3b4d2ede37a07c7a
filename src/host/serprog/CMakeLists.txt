if(NORSIM_TOOLS)
    target_sources(norsim_tools PRIVATE listener.c programmer.c server.c)
endif()

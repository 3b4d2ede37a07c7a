if(NORSIM_TOOLS)
    target_sources(norsim_tools PRIVATE finding.c names.c session.c summary.c)
endif()

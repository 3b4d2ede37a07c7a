target_sources(norsim_objects PRIVATE call.c child.c failures.c jobs.c journal.c junit.c log.c
    options.c outcomes.c point.c progress.c replay.c sweep.c walk.c)
if(NORSIM_TOOLS)
    target_sources(norsim_tools PRIVATE commands.c)
endif()

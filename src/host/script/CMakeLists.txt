if(NORSIM_TOOLS)
    target_sources(norsim_tools PRIVATE frames.c model_bus.c run.c script.c session_bus.c
        statements.c unfold.c)
endif()

if(NORSIM_TOOLS)
    target_sources(norsim_tools PRIVATE detect.c firmware.c ihex.c place.c records.c srec.c)
endif()

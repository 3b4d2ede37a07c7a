if(NORSIM_TOOLS)
    target_sources(norsim_tools PRIVATE
        compare.c guard.c port.c serprog_link.c spidev_link.c via.c wire.c)
endif()

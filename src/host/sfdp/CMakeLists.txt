if(NORSIM_TOOLS)
    target_sources(norsim_tools PRIVATE
        basic_table.c describe.c hex_text.c json.c other_tables.c sfdp.c)
endif()

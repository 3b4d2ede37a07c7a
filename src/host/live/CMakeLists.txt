target_sources(norsim_objects PRIVATE live.c)

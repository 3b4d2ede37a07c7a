target_sources(norsim_objects PRIVATE sector.c snapshot.c tree.c)

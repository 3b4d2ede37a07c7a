target_sources(norsim_objects PRIVATE borrower.c mirror.c owner.c region.c relay.c)

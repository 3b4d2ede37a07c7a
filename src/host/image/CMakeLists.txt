target_sources(norsim_objects PRIVATE
    crc32.c decode.c encode.c failure.c files.c journal.c live.c open.c save.c)

# The folders mirror those of the sources.
norsim_add_folders(tests/* tests/chip/* tests/parts/* tests/lib/* tests/tool/*)

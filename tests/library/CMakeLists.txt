norsim_c_test(library SOURCES chips.c findings.c generic.c observers.c operations.c shortcuts.c
    rules.c sentences.c streams.c tables.c)

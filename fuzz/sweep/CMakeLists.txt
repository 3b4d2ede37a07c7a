norsim_fuzzer(cut_id SOURCES cut_id.c SEEDS seeds)

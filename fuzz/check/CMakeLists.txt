norsim_fuzzer(sigrok SOURCES sigrok.c recording.c SEEDS sigrok_seeds RUNS 400)
norsim_fuzzer(vcd SOURCES text.c recording.c SEEDS vcd_seeds RUNS 400)
norsim_fuzzer(csv SOURCES text.c recording.c SEEDS csv_seeds RUNS 400)

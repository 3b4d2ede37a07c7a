# `make icarus` or `make verilator`. They use the norsim that `make` built in the source tree, or
# else the installed one. NORSIM_BUILD names another build folder, and OUT the place for the results.
HERE := $(dir $(abspath $(lastword $(MAKEFILE_LIST))))
NORSIM_BUILD ?= $(abspath $(HERE)../../build)
OUT ?= out

ifneq ($(wildcard $(NORSIM_BUILD)/libnorsim_dpi.a),)
HDL := $(abspath $(HERE)../../hdl)
VPI := $(abspath $(NORSIM_BUILD))
DPI := $(VPI)/libnorsim_dpi.a
else
HDL := $(shell pkg-config --variable=hdldir norsim)
VPI := $(shell pkg-config --variable=vpidir norsim)
DPI := $(shell pkg-config --variable=dpi norsim)
endif
ifeq ($(HDL),)
$(error norsim is neither built nor installed: run make at the top of its source tree)
endif

SOURCES := $(HERE)bench.v $(HERE)qspi_controller.v $(HDL)/norsim_flash.v

.PHONY: icarus verilator

icarus:
	mkdir -p $(OUT)
	iverilog -s bench -o $(OUT)/bench.vvp $(SOURCES)
	vvp -M $(VPI) -m norsim $(OUT)/bench.vvp

verilator:
	mkdir -p $(OUT)
	verilator --binary --top-module bench --Mdir $(OUT)/verilator $(VERILATOR_FLAGS) $(SOURCES) $(DPI)
	$(OUT)/verilator/Vbench

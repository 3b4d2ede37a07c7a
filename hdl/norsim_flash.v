// norsim: an S25FL SPI NOR flash chip for Verilator (libnorsim_dpi.a) and Icarus (norsim.vpi).
// docs/verilog.md has the command lines.
//
// The file sets no timescale, so that it fits a design with any, or with none.

/* verilator lint_save */
/* verilator lint_off BLKSEQ */
/* verilator lint_off DECLFILENAME */
/* verilator lint_off MULTITOP */
/* verilator lint_off SYNCASYNCNET */
/* verilator lint_off TIMESCALEMOD */
/* verilator lint_off UNUSED */
/* verilator lint_off WIDTH */
/* verilator lint_off ZERODLY */

module norsim_flash #(
    parameter PART = "S25FL256L",     // a name or a full ordering number
    parameter OPTION = "",            // "quad-fixed" or "high-security"
    parameter IMAGE = "",             // a raw file, with its .state file if there is one
    parameter WRITE_BACK = 0,         // 1: the chip lives in IMAGE, which it creates if need be
    parameter READMEMH = "",          // a $readmemh file of bytes, loaded over IMAGE
    parameter OFFSET = 0,             // where READMEMH and an IMAGE shorter than the chip go
    parameter TIMING = "typical",     // busy times: "typical", "max" or "instant"
    parameter real BUSY_SCALE = 1.0,  // multiplies them
    parameter [63:0] SEED = 0,        // of all chance
    parameter TIMING_CHECKS = 1,      // 0 for a bench with no real time base
    parameter OUTPUT_DELAYS = 1,      // tV and tDIS, where the simulator has delays
    parameter SILENCE = "",           // rules, with commas between them
    parameter NOTES = 0               // 1: notes are printed too
) (
    input wire cs_n,
    input wire sck,
    inout wire [3:0] io,
    input wire reset_n
);
    // For the bench to read, as flash.errors.
    wire [31:0] errors;
    wire [31:0] warnings;

    reg power = 1'b1;

    task power_off;
        power = 1'b0;
    endtask

    task power_on;
        power = 1'b1;
    endtask

    wire [3:0] out;
    wire [3:0] out_oe;

`ifdef VERILATOR
    // With no Z to see, an open HOLD# would be low.
    pullup up0 (io[0]), up1 (io[1]), up2 (io[2]), up3 (io[3]);
    assign io[0] = out_oe[0] ? out[0] : 1'bz;
    assign io[1] = out_oe[1] ? out[1] : 1'bz;
    assign io[2] = out_oe[2] ? out[2] : 1'bz;
    assign io[3] = out_oe[3] ? out[3] : 1'bz;
`else
    assign io = out;
`endif

    norsim_flash_split #(
        .PART(PART), .OPTION(OPTION), .IMAGE(IMAGE), .WRITE_BACK(WRITE_BACK), .READMEMH(READMEMH),
        .OFFSET(OFFSET), .TIMING(TIMING), .BUSY_SCALE(BUSY_SCALE), .SEED(SEED),
        .TIMING_CHECKS(TIMING_CHECKS), .OUTPUT_DELAYS(OUTPUT_DELAYS), .SILENCE(SILENCE),
        .NOTES(NOTES), .INTERNAL_INOUT(1)
    ) chip (
        .cs_n(cs_n), .sck(sck), .io_in(io), .io_in_oe(4'hF), .io_out(out), .io_out_oe(out_oe),
        .reset_n(reset_n), .power(power), .errors(errors), .warnings(warnings)
    );
endmodule

// The same chip without tri-states, and with ports in place of tasks and wires.
module norsim_flash_split #(
    parameter PART = "S25FL256L",
    parameter OPTION = "",
    parameter IMAGE = "",
    parameter WRITE_BACK = 0,
    parameter READMEMH = "",
    parameter OFFSET = 0,
    parameter TIMING = "typical",
    parameter real BUSY_SCALE = 1.0,
    parameter [63:0] SEED = 0,
    parameter TIMING_CHECKS = 1,
    parameter OUTPUT_DELAYS = 1,
    parameter SILENCE = "",
    parameter NOTES = 0,
    // For norsim_flash alone: io_in is the wire that io_out drives.
    parameter INTERNAL_INOUT = 0
) (
    input wire cs_n,
    input wire sck,
    input wire [3:0] io_in,       // from the host
    input wire [3:0] io_in_oe,    // the host drives the line
    output wire [3:0] io_out,     // to the host; 1 where the chip does not drive
    output wire [3:0] io_out_oe,  // the chip drives the line
    input wire reset_n,
    input wire power,
    output reg [31:0] errors,
    output reg [31:0] warnings
);
    // enum nsi_hdl_flag
    localparam [31:0] FLAGS = {NOTES != 0, INTERNAL_INOUT != 0, OUTPUT_DELAYS != 0,
                               TIMING_CHECKS != 0, WRITE_BACK != 0};

`ifdef VERILATOR
    import "DPI-C" function chandle norsim_dpi_open(
        string scope, string part, string option, string image, string readmemh, string timing,
        string silence, longint seed, longint offset, real busy_scale, int flags, int precision);
    import "DPI-C" function longint norsim_dpi_step(chandle flash, int pins, longint now);
    import "DPI-C" function int norsim_dpi_count(chandle flash, int errors);
    import "DPI-C" function void norsim_dpi_close(chandle flash, longint now);

    chandle flash;
    int precision;
    int flags;
    real tick;  // the simulator's precision, in this module's time unit
    reg [7:0] lines;
    reg [63:0] answer;  // enum nsi_hdl_answer

    assign {io_out_oe, io_out} = lines;

    // On a shared wire the chip's own output is hidden, and a level that differs from it is X.
    wire [3:0] own = INTERNAL_INOUT != 0 ? io_out_oe : 4'h0;
    wire [3:0] clash = own & (io_in ^ io_out);
    wire [3:0] aval = io_in & io_in_oe & ~own | clash;
    wire [3:0] bval = ~io_in_oe | own;
    wire [11:0] pins = {bval, power, reset_n, cs_n, sck, aval};

    initial begin
        // Not in the declarations: that raises PROCASSINIT, a name that old releases refuse.
        {lines, errors, warnings} = {8'h0F, 64'd0};
        precision = $c32("Verilated::threadContextp()->timeprecision()");
        tick = 1s * 10.0 ** precision;
        flags = FLAGS;
`ifndef VERILATOR_TIMING
        flags[2] = 1'b0;
`endif
        flash = norsim_dpi_open($sformatf("%m"), string'(PART), string'(OPTION), string'(IMAGE),
                                string'(READMEMH), string'(TIMING), string'(SILENCE), SEED, OFFSET,
                                BUSY_SCALE, flags, precision);
        if (flash == null) $fatal(1, "norsim_flash cannot start");
    end

    always @(pins) begin
        answer = norsim_dpi_step(flash, pins, $c64("VL_TIME_Q()"));
`ifdef VERILATOR_TIMING
        if (answer[63:32] != 0) lines <= #(answer[63:32] * tick) answer[7:0];
        else
`endif
        if (answer[8]) lines <= answer[7:0];
        if (answer[9]) begin
            errors <= norsim_dpi_count(flash, 1);
            warnings <= norsim_dpi_count(flash, 0);
        end
    end

    final norsim_dpi_close(flash, $c64("VL_TIME_Q()"));
`else
    reg [3:0] out = INTERNAL_INOUT != 0 ? 4'bzzzz : 4'hF;
    reg [3:0] out_oe = 4'h0;

    assign io_out = out;
    assign io_out_oe = out_oe;

    initial begin
        {errors, warnings} = 64'd0;
        $norsim_flash(sck, cs_n, reset_n, power, io_in, io_in_oe, out, out_oe, errors, warnings,
                      PART, OPTION, IMAGE, READMEMH, TIMING, SILENCE, SEED, OFFSET, BUSY_SCALE,
                      FLAGS);
    end
`endif
endmodule

/* verilator lint_restore */

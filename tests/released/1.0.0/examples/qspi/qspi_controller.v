// A small QSPI controller in SPI mode 0, with SCK at half of clk. Each request shifts one byte on
// one lane or four. CS# falls with the first request and rises after one marked `last`.
`timescale 1ns / 1ps

module qspi_controller (
    input wire clk,
    input wire reset,

    input wire valid,
    output wire ready,
    input wire quad,
    input wire send,  // on four lanes: drive them. Two dummy clocks are a byte that is not sent.
    input wire last,
    input wire [7:0] tx,
    output reg [7:0] rx,  // whole once `ready` is back

    output reg cs_n = 1'b1,
    output reg sck = 1'b0,
    inout wire [3:0] io
);
    localparam [3:0] GAP_CLOCKS = 15;  // CS# high: 150 ns at 100 MHz suits every part

    reg [7:0] shift = 0;
    reg [3:0] enable = 0;
    reg [3:0] clocks = 0;  // of SCK, left in this byte
    reg [3:0] gap = 0;
    reg wide = 0;
    reg ending = 0;

    // On one lane IO2 and IO3 are WP# and HOLD#, and stay high.
    wire [3:0] out = wide ? shift[7:4] : {3'b110, shift[7]};

    assign ready = clocks == 0 && gap == 0 && !ending;
    assign io[0] = enable[0] ? out[0] : 1'bz;
    assign io[1] = enable[1] ? out[1] : 1'bz;
    assign io[2] = enable[2] ? out[2] : 1'bz;
    assign io[3] = enable[3] ? out[3] : 1'bz;

    always @(posedge clk) begin
        if (reset) begin
            {cs_n, sck, enable, clocks, gap, ending} <= {1'b1, 14'b0};
        end else if (clocks != 0) begin
            sck <= !sck;
            if (!sck) begin
                rx <= wide ? {rx[3:0], io} : {rx[6:0], io[1]};
            end else begin
                shift <= wide ? shift << 4 : shift << 1;
                clocks <= clocks - 1;
                // The chip may start to drive at this edge.
                if (clocks == 1 && wide) enable <= 0;
            end
        end else if (ending) begin
            {cs_n, enable, gap, ending} <= {1'b1, 4'b0, GAP_CLOCKS, 1'b0};
        end else if (gap != 0) begin
            gap <= gap - 1;
        end else if (valid) begin
            {cs_n, shift, wide, ending} <= {1'b0, tx, quad, last};
            clocks <= quad ? 2 : 8;
            enable <= !quad ? 4'b1101 : send ? 4'b1111 : 4'b0000;
        end
    end
endmodule

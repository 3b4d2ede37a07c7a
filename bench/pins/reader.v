// The example's controller in one long quad read (6Bh), at 50 MHz. It prints the sum of the bytes.
`timescale 1ns / 1ps

module reader #(parameter BYTES = 1000) (
`ifdef HARNESS
    input wire clk
`endif
);
`ifndef HARNESS
    reg clk = 0;
    always #5 clk = !clk;
`endif
    localparam HEADER = 8;  // the opcode, the address, and 8 dummy clocks

    reg [31:0] count = 0, sum = 0;
    wire [7:0] rx;
    wire [3:0] io;
    wire ready, cs_n, sck;

    qspi_controller controller (
        .clk(clk), .reset(1'b0), .valid(1'b1), .ready(ready), .quad(count >= 4), .send(1'b0),
        .last(1'b0), .tx(count == 0 ? 8'h6B : 8'h00), .rx(rx), .cs_n(cs_n), .sck(sck), .io(io)
    );
    norsim_flash #(.PART("S25FL164K"), .OPTION("quad-fixed"), .IMAGE("random.bin"))
        flash (.cs_n(cs_n), .sck(sck), .io(io), .reset_n(1'b1));

    always @(posedge clk) begin
        if (ready) begin
            count <= count + 1;
            if (count > HEADER) sum <= sum + {24'b0, rx};
            if (count == HEADER + BYTES + 1) begin
                $display("sum %0d errors %0d", sum, flash.errors);
                $finish;
            end
        end
    end
endmodule

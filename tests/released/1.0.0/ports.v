// Every parameter, port, task and counter of both modules, by name and by position.
`timescale 1ns / 1ps
module ports;
    reg cs_n = 1, sck = 0, mosi = 0;
    wire [3:0] a = {3'b11z, mosi}, b = {3'b11z, mosi};
    wire [3:0] c, c_oe, d, d_oe;
    wire [31:0] c_errors, c_warnings, d_errors, d_warnings;

    norsim_flash #(
        .PART("S25FL116K"), .OPTION("quad-fixed"), .IMAGE("a.bin"), .WRITE_BACK(1),
        .READMEMH("bytes.hex"), .OFFSET(1), .TIMING("max"), .BUSY_SCALE(0.5), .SEED(64'd1),
        .TIMING_CHECKS(1), .OUTPUT_DELAYS(1), .SILENCE("busy"), .NOTES(0)
    ) named (.cs_n(cs_n), .sck(sck), .io(a), .reset_n(1'b1));

    norsim_flash #("S25FL116K", "", "", 0, "bytes.hex", 1, "instant", 1.0, 64'd1, 1, 0, "", 0)
        ordered (cs_n, sck, b, 1'b1);

    norsim_flash_split #(
        .PART("S25FL128L"), .OPTION("high-security"), .IMAGE("c.bin"), .WRITE_BACK(1),
        .READMEMH("bytes.hex"), .OFFSET(1), .TIMING("typical"), .BUSY_SCALE(2.0), .SEED(64'd1),
        .TIMING_CHECKS(0), .OUTPUT_DELAYS(0), .SILENCE("busy"), .NOTES(0)
    ) split_named (
        .cs_n(cs_n), .sck(sck), .io_in({3'b110, mosi}), .io_in_oe(4'b1101), .io_out(c),
        .io_out_oe(c_oe), .reset_n(1'b1), .power(1'b1), .errors(c_errors), .warnings(c_warnings));

    norsim_flash_split #("S25FL116K", "", "", 0, "bytes.hex", 1, "max", 1.0, 64'd1, 0, 0, "", 0)
        split_ordered (cs_n, sck, {3'b110, mosi}, 4'b1101, d, d_oe, 1'b1, 1'b1, d_errors, d_warnings);

    reg [7:0] from_a, from_b, from_c, from_d;
    integer i;

    task frame(input [39:0] bits, input integer clocks);
        begin
            #100 cs_n = 0;
            for (i = 0; i < clocks; i = i + 1) begin
                mosi = bits[39 - i];
                #50 sck = 1;
                from_a = {from_a, a[1]};
                from_b = {from_b, b[1]};
                from_c = {from_c, c[1] & c_oe[1]};
                from_d = {from_d, d[1] & d_oe[1]};
                #50 sck = 0;
            end
            #50 cs_n = 1;
            #100;
        end
    endtask

    initial begin
        frame(40'h03_000001_00, 40);
        $display("read %h %h %h %h", from_a, from_b, from_c, from_d);
        frame(40'hC7_000000_00, 8);
        $display("errors %0d %0d %0d %0d", named.errors, ordered.errors, c_errors, d_errors);
        $display("warnings %0d %0d %0d %0d", named.warnings, ordered.warnings, c_warnings, d_warnings);
        named.power_off;
        frame(40'h06_000000_00, 8);
        named.power_on;
        $display("unpowered %0d %0d", named.errors, ordered.errors);
    end
endmodule

// Reads the ID, erases, programs and reads back on four lanes; then forgets a write enable, to show
// what a finding looks like.
`timescale 1ns / 1ps

module bench;
    localparam [23:0] ADDRESS = 24'h012000;
    localparam [63:0] TEXT = "norsim!\n";

    reg clk = 0;
    always #5 clk = !clk;

    reg valid = 0, quad = 0, send = 0, last = 0;
    reg [7:0] tx = 0;
    wire [7:0] rx;
    wire ready, cs_n, sck;
    wire [3:0] io;

    qspi_controller controller (
        .clk(clk), .reset(1'b0), .valid(valid), .ready(ready), .quad(quad), .send(send),
        .last(last), .tx(tx), .rx(rx), .cs_n(cs_n), .sck(sck), .io(io)
    );

    // A sector erase takes 50 ms, which is a lot of polling. Here it takes 50 us.
    norsim_flash #(.PART("S25FL128L"), .BUSY_SCALE(0.001))
        flash (.cs_n(cs_n), .sck(sck), .io(io), .reset_n(1'b1));

    reg [63:0] received = 0;

    task shift(input on_four, input sending, input [7:0] data, input is_last);
        begin
            {valid, quad, send, tx, last} = {1'b1, on_four, sending, data, is_last};
            @(negedge clk) valid = 0;
            while (!ready) @(negedge clk);
            received = {received[55:0], rx};
        end
    endtask

    // A frame on one lane, of the lowest `length` bytes.
    task frame(input integer length, input [95:0] bytes);
        integer i;
        for (i = length - 1; i >= 0; i = i - 1) shift(0, 1, bytes[8*i+:8], i == 0);
    endtask

    task wait_ready;
        begin
            frame(2, 96'h05_00);
            while (received[0]) frame(2, 96'h05_00);
        end
    endtask

    task quad_read(input [23:0] address);
        integer i;
        begin
            shift(0, 1, 8'hEB, 0);
            for (i = 2; i >= 0; i = i - 1) shift(1, 1, address[8*i+:8], 0);
            shift(1, 1, 8'hFF, 0);  // mode bits: no continuous read
            for (i = 0; i < 4; i = i + 1) shift(1, 0, 0, 0);  // 8 dummy clocks
            for (i = 0; i < 8; i = i + 1) shift(1, 0, 0, i == 7);
        end
    endtask

    initial begin
        @(negedge clk);
        frame(4, 96'h9F_000000);
        $display("ID %h", received[23:0]);

        frame(1, 96'h50);
        frame(3, 96'h01_00_02);  // QUAD, until the power goes
        repeat (150) @(negedge clk);  // tQEN

        frame(1, 96'h06);
        frame(4, {64'h0, 8'h20, ADDRESS});
        wait_ready;
        frame(1, 96'h06);
        frame(12, {8'h02, ADDRESS, TEXT});
        wait_ready;
        quad_read(ADDRESS);
        $display("read %h", received);
        if (received !== TEXT || flash.errors != 0) $fatal(1, "FAIL");

        frame(4, {64'h0, 8'h20, ADDRESS});
        if (flash.errors != 1) $fatal(1, "FAIL");
        $display("PASS");
        $finish;
    end
endmodule

// A zero-delay host and two chips on one bus. A half period is `HALF time units, 20 ns at heart.
`ifndef HALF
`timescale 1ns / 1ps
`define HALF 20
`endif

module bench;
    parameter MODE_3 = 0, OUTPUT_DELAYS = 1, PLANT = 1, NOTES = 0;

    reg sck = MODE_3 != 0, reset_n = 1;
    reg [1:0] cs_n = 2'b11;
    reg [3:0] out = 0, oe = 0;
    reg [31:0] got = 0;
    wire [3:0] io;

    assign io[0] = oe[0] ? out[0] : 1'bz;
    assign io[1] = oe[1] ? out[1] : 1'bz;
    assign io[2] = oe[2] ? out[2] : 1'bz;
    assign io[3] = oe[3] ? out[3] : 1'bz;

    norsim_flash #(.PART("S25FL256L"), .BUSY_SCALE(0.001), .SEED(7), .OUTPUT_DELAYS(OUTPUT_DELAYS),
                   .NOTES(NOTES))
        big (.cs_n(cs_n[0]), .sck(sck), .io(io), .reset_n(reset_n));
    norsim_flash #(.PART("s25fl116k"), .IMAGE("short.bin"), .READMEMH("bytes.hex"), .OFFSET('h100))
        little (.cs_n(cs_n[1]), .sck(sck), .io(io), .reset_n(1'b1));

    task idle(input integer halves);
        repeat (halves) #(`HALF);
    endtask

    // Sends the lowest `bits` of `data`, or reads as many.
    task shift(input integer lanes, input send, input integer bits, input [63:0] data);
        integer i;
        for (i = bits - lanes; i >= 0; i = i - lanes) begin
            sck = 0;
            oe = !send ? 4'h0 : lanes == 1 ? 4'h1 : 4'hF;
            out = data[i+:4];
            #(`HALF) got = lanes == 1 ? {got[30:0], io[1]} : {got[27:0], io};
            sck = 1;
            #(`HALF);
        end
    endtask

    task shift_ddr(input send, input integer bits, input [63:0] data);
        integer i;
        for (i = bits - 4; i >= 0; i = i - 4) begin
            #(`HALF / 2) {oe, out} = {{4{send}}, data[i+:4]};
            #(`HALF / 2) got = {got[27:0], io};
            sck = !sck;
        end
    endtask

    task start(input chip, input integer lanes, input integer bits, input [63:0] data);
        begin
            cs_n[chip] = 0;
            shift(lanes, 1, bits, data);
        end
    endtask

    task stop;
        begin
            sck = MODE_3 != 0;
            #(`HALF) {cs_n, oe} = 6'b11_0000;
            idle(100);
        end
    endtask

    task command(input integer bits, input [63:0] data);
        begin
            start(0, 1, bits, data);
            stop;
        end
    endtask

    task read(input integer lanes, input integer dummy);
        begin
            shift(4, 0, 4 * dummy, 0);
            shift(lanes, 0, 32, 0);
            stop;
        end
    endtask

    task write(input integer bits, input [63:0] data);
        begin
            command(8, 'h06);
            command(bits, data);
            got = 1;
            while (got[0]) begin
                start(0, 1, 8, 'h05);
                read(1, 0);
            end
        end
    endtask

    // Ends a read of SR1, whose next bit is 0, and prints how many ns SO stays low.
    task time_release(input integer lanes);
        integer steps;
        begin
            start(0, lanes, 8, 'h05); shift(lanes, 0, 8, 0);
            sck = 0;
            #(`HALF) cs_n = 2'b11;
            #(`HALF / 40.0);
            for (steps = 0; io[1] === 1'b0; steps = steps + 1) #(`HALF / 20);
            $display("released %0d", steps);
            stop;
        end
    endtask

    task set_registers(input [23:0] sr1_cr1_cr2);
        begin
            command(8, 'h50);
            command(32, {40'h01, sr1_cr1_cr2});
        end
    endtask

    initial begin
        idle(5);
        command(8, 'hF9);
        start(0, 1, 8, 'h9F); read(1, 0); $display("id %h", got[31:8]);
        start(1, 1, 8, 'h9F); read(1, 0); $display("other id %h", got[31:8]);
        start(1, 1, 32, 'h03_000100); read(1, 0); $display("preloaded %h", got);
        write(64, 64'h02_001000_12345678);
        start(0, 1, 32, 'h03_001000); read(1, 0); $display("single %h", got);
        command(8, 'h50);
        command(24, 'h01_00_02);
        start(0, 1, 8, 'hEB); shift(4, 1, 32, 'h001000_FF); read(4, 8); $display("quad %h", got);
        start(0, 1, 8, 'hED);
        sck = 0;
        shift_ddr(1, 32, 'h001000_FF); shift_ddr(0, 64, 0); shift_ddr(0, 32, 0); idle(1); stop;
        $display("ddr %h", got);
        command(8, 'h38);
        start(0, 4, 40, 64'hEB_001000_FF); read(4, 8); $display("qpi %h", got);
        reset_n = 0; idle(11); reset_n = 1; idle(5000);
        write(32, 'h20_001000);
        start(0, 1, 32, 'h03_001000); read(1, 0); $display("erased %h", got);
        command(8, 'h06);
        big.power_off; idle(1000); big.power_on; idle(16000);
        start(0, 1, 8, 'h05); read(1, 0); $display("status %h", got[7:0]);
        $display("clean %0d %0d", big.errors + little.errors, big.warnings + little.warnings);

        if (PLANT != 0) begin
            start(0, 1, 1, 0);
            sck = 0;
            #(`HALF - `HALF / 20) out[0] = 1;
            #(`HALF / 20) sck = 1;
            idle(1); stop;
            $display("late %0d", big.errors);
            start(0, 1, 8, 'h05); shift(4, 1, 32, 64'hFFFFFFFF); stop;
            $display("clashed %0d %0d", big.errors, little.errors);
            set_registers('h00_00_E0); time_release(1);
            set_registers('h00_02_60); time_release(1);
            set_registers('h00_02_E0); time_release(1);
            start(0, 1, 8, 'hEB); shift(4, 1, 32, 'h001000_A0); read(4, 8);
            command(8, 'h06);
            command(16, 'hFFFF);
            set_registers('h00_00_E8); time_release(4);
            start(1, 1, 8, 'hBB); shift(4, 0, 64, 0); stop;
        end
        $finish;
    end
endmodule

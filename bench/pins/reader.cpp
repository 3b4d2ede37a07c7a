#include "Vreader.h"
#include "verilated.h"

int main()
{
    VerilatedContext context;
    Vreader reader(&context);
    while (!context.gotFinish()) {
        context.timeInc(5000);
        reader.clk = !reader.clk;
        reader.eval();
    }
    reader.final();
}

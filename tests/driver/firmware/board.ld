/* Both boards run from RAM at address 0, which QEMU loads and clears. --defsym gives RAM_SIZE. */
SECTIONS
{
    .text 0 : { LONG(RAM_SIZE) KEEP(*(.vectors)) *(.text*) *(.rodata*) }
    .data : { *(.data*) }
    .bss : { *(.bss*) *(COMMON) }
    /DISCARD/ : { *(.ARM.exidx*) }
    ASSERT(. + 16K <= RAM_SIZE, "no room for the stack")
}

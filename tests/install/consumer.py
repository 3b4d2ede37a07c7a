"""A user's program, in C and in C++, and the CMake project around it."""

import support

PROGRAM = r"""
#include <nordrv.h>
#include <norsim/image.h>
#include <norsim/nordrv_port.h>
#include <stdio.h>

int main(void)
{
    char text[6] = "";
    struct nordrv flash;
    norsim_chip *chip = norsim_open_image("flash.bin", "S25FL116K", NULL, 0, NULL);
    struct nordrv_port port = norsim_nordrv_port(chip);
    if (nordrv_init(&flash, &port, 0) || nordrv_erase(&flash, 0, 4096) ||
        nordrv_program(&flash, 0, "hello", 5) || nordrv_read(&flash, 0, text, 5)) {
        return 1;
    }
    printf("%s %d\n", text, (int)norsim_count(chip, NORSIM_WARNING));
    return norsim_close_image(chip, NULL);
}
"""
SOURCES = {"C": "main.c", "CXX": "main.cpp"}


class ConsumerCase(support.Case):
    def do(self, *command, **options):
        return self.assertStatus(support.run(*command, cwd=self.dir, **options))

    def assertWorks(self, program):
        self.assertEqual(self.do(program).stdout, "hello 0\n")

    def write_sources(self):
        for name in SOURCES.values():
            (self.dir / name).write_text(PROGRAM)

    def build_and_run(self, finding, languages, *options, libraries=("norsim",)):
        """`finding` is the CMake code that brings norsim in."""
        self.write_sources()
        lines = ["cmake_minimum_required(VERSION 3.21)", f"project(user {' '.join(languages)})", finding]
        programs = {f"{language}_{library}": (language, library) for language in languages for library in libraries}
        for name, (language, library) in programs.items():
            lines += [f"add_executable({name} {SOURCES[language]})",
                      f"target_link_libraries({name} PRIVATE norsim::{library} norsim::nordrv)"]
        (self.dir / "CMakeLists.txt").write_text("\n".join(lines) + "\n")
        self.do("cmake", "-B", "build", "-G", "Ninja", *options)
        self.do("cmake", "--build", "build", "-j2")
        for name in programs:
            self.assertWorks(self.dir / "build" / name)

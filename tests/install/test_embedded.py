"""norsim inside another CMake project."""

import shutil

import support
from consumer import ConsumerCase

NOTHING_BUT_A_COMPILER = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("PkgConfig", "Python3")]


class Embedded(ConsumerCase):
    def test_add_subdirectory_needs_only_a_c_compiler_and_adds_only_the_libraries(self):
        self.build_and_run(f'add_subdirectory("{support.SOURCE}" norsim)', ["C"], *NOTHING_BUT_A_COMPILER)
        cache = (self.dir / "build/CMakeCache.txt").read_text()
        self.assertNotIn("CMAKE_CXX_COMPILER", cache)
        self.assertIn("CMAKE_BUILD_TYPE:STRING=\n", cache)
        self.assertFalse((self.dir / "build/norsim/norsim").exists())
        self.do("cmake", "--install", "build", "--prefix", "prefix")
        self.assertFalse((self.dir / "prefix").exists())

    @support.heavy
    def test_a_bare_metal_project_gets_the_model_and_the_driver(self):
        (self.dir / "main.c").write_text("""#include <norsim/nordrv_port.h>
            static char memory[2 << 20];
            int main(void) {
                norsim_chip *chip = norsim_init(memory, sizeof memory, norsim_find_part("S25FL004D", 0), 0);
                struct nordrv_port port = norsim_nordrv_port(chip);
                struct nordrv flash;
                return nordrv_init(&flash, &port, 0);
            }""")
        (self.dir / "CMakeLists.txt").write_text(f"""cmake_minimum_required(VERSION 3.21)
            project(user C)
            add_subdirectory("{support.SOURCE}" norsim)
            add_executable(firmware main.c)
            target_link_libraries(firmware PRIVATE norsim::norsim norsim::nordrv)""")
        self.do("cmake", "-B", "build", "-G", "Ninja", "-DCMAKE_SYSTEM_NAME=Generic",
                "-DCMAKE_C_COMPILER=arm-none-eabi-gcc", "-DCMAKE_C_FLAGS=-mcpu=cortex-m4 -mthumb",
                "-DCMAKE_EXE_LINKER_FLAGS=--specs=nosys.specs")
        self.do("cmake", "--build", "build", "-j2")
        self.assertIn("ARM", self.do("file", "build/firmware").stdout)

    @support.heavy
    def test_fetch_content_from_a_git_url(self):
        origin = self.dir / "origin"
        shutil.copytree(support.SOURCE, origin, ignore=shutil.ignore_patterns(".git", "build*", support.BUILD.name))
        git = ["git", "-C", origin, "-c", "user.name=test", "-c", "user.email=test@localhost"]
        self.do(*git, "init", "-b", "main")
        self.do(*git, "add", ".")
        self.do(*git, "commit", "--no-gpg-sign", "--no-verify", "-m", "norsim")
        self.build_and_run(f"""include(FetchContent)
            FetchContent_Declare(norsim GIT_REPOSITORY "file://{origin}" GIT_TAG main)
            FetchContent_MakeAvailable(norsim)""", ["C", "CXX"], *NOTHING_BUT_A_COMPILER)


if __name__ == "__main__":
    support.main()

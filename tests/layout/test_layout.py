"""The layers of docs/architecture.md, held by reading the sources."""

import re

import support

# What each folder may include beside itself. The longest name that fits a file counts.
ENGINE = ["src/chip/*.h", "src/parts/*.h", "src/parts/generic/generic.h"]
LIBRARY = ENGINE + ["src/util/", "src/lib/"]
SHARED = LIBRARY + ["src/tool/session/", "src/tool/report/", "src/tool/vcd/"]
MAY_INCLUDE = {
    "driver/": [],
    "include/": [],
    "src/util/": [],
    "src/chip/": [],
    "src/parts/": ["src/chip/"],
    "src/lib/os/": ["src/util/"],
    "src/lib/": LIBRARY,
    "src/tool/report/": LIBRARY,
    "src/tool/vcd/": LIBRARY,
    "src/tool/session/": SHARED,
    "src/tool/check/": SHARED,
    "src/tool/exec/": SHARED,
    "src/tool/image/": SHARED,
    "src/tool/serve/": SHARED,
    "src/tool/sfdp/": SHARED,
    "src/tool/run/": SHARED + ["src/tool/serve/protocol.h"],
    "src/tool/sweep/": SHARED + ["src/tool/exec/"],
    "hdl/": LIBRARY + ["src/tool/session/names.h"],
    "cli/": LIBRARY + ["src/tool/"],
}
PRODUCT = ("cli", "driver", "hdl", "include", "src")


def sources(*folders):
    return [path for folder in folders for path in sorted((support.SOURCE / folder).rglob("*"))
            if path.suffix in (".c", ".h", ".def", ".js", ".html", ".v")]


def name_of(path):
    return path.relative_to(support.SOURCE).as_posix()


def includes_of(path):
    """Those of the project's files that it includes, but for the public headers."""
    for written in re.findall(r'^\s*#\s*include\s+["<](.+)[">]', path.read_text(), re.M):
        for root in (path.parent, support.SOURCE / "src"):
            if (root / written).is_file():
                yield name_of((root / written).resolve())
                break


def allows(pattern, name):
    if pattern.endswith("/"):
        return name.startswith(pattern)
    return re.fullmatch(re.escape(pattern).replace(r"\*", "[^/]*"), name) is not None


class Layout(support.Case):
    def test_includes_point_down_and_host_code_sees_only_the_engines_top_headers(self):
        seen = 0
        for path in sources(*PRODUCT):
            name = name_of(path)
            layers = [layer for layer in MAY_INCLUDE if name.startswith(layer)]
            self.assertTrue(layers, f"{name} is in no layer")
            layer = max(layers, key=len)
            for included in includes_of(path):
                seen += 1
                allowed = [layer, *MAY_INCLUDE[layer]]
                self.assertTrue(any(allows(each, included) for each in allowed),
                                f"{name} may not include {included}")
        self.assertGreater(seen, 500)

    def test_the_driver_includes_nothing_of_the_model(self):
        for path in sources("driver"):
            self.assertNotRegex(path.read_text(), r"#\s*include\s+.norsim", name_of(path))

    def test_no_family_includes_another(self):
        for path in sources("src/parts"):
            for included in includes_of(path):
                folder = (support.SOURCE / included).parent
                self.assertTrue(folder.parent.name != "parts" or folder == path.parent,
                                f"{name_of(path)} may not include {included}")

    def test_no_register_or_bit_of_a_family_is_named_outside_its_folder(self):
        rows = "".join(path.read_text() for path in sources("src/parts"))
        names = set(re.findall(r'\{"([A-Z0-9][\w-]+)", +(?:BITS?\(|\w+, +\d, )', rows))
        self.assertLessEqual({"SR1", "CR2", "QE", "SRP1", "P_ERR", "NVLOCK", "PRPR"}, names)
        names -= {"WIP", "WEL", "QPI"}  # the last is also the name of a bus mode
        words = re.compile(r"\b(?:NSI_)?(?:%s)(?:V|NV)?\b" % "|".join(map(re.escape, names)))
        outside = sources("cli", "hdl", "include", "src/chip", "src/lib", "src/tool", "src/util")
        for path in outside + sorted((support.SOURCE / "src/parts").glob("*.[ch]")):
            self.assertEqual(words.findall(path.read_text()), [], name_of(path))

    def test_only_the_engine_binds_a_chip_to_its_family(self):
        binders = [name_of(path) for path in sources(*PRODUCT)
                   if re.search(r"chip(->|\.)family\s*=[^=]", path.read_text())]
        self.assertEqual(binders, ["src/chip/core/chip.c"])

    def test_the_architecture_page_maps_every_folder(self):
        page = (support.SOURCE / "docs/architecture.md").read_text()
        for folder in {name_of(path.parent) for path in sources(*PRODUCT)}:
            self.assertIn(f"`{folder}/`", page)


if __name__ == "__main__":
    support.main()

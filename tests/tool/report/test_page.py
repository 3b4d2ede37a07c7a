"""The page of --report, as Chromium shows it."""

import shlex
import unittest

import support
from browser import Browser, find_chromium
from serving import Server

SCENES = support.BUILD / "tests/tool/report/report_scenes"
MARKUP = "</script><img src=x onerror=alert(1)><!--&amp;"

# At 25 MHz a byte takes 320 ns, and each frame is followed by 1 us.
MISTAKES = """\
part S25FL116K
06
20 001000
wait ready
02 001000 11 22
06
02 0010FF 11 22
05 read 1
05 read 1
05 read 1
wait ready
wait 1s
03 001FF0 read 48
"""


@unittest.skipUnless(find_chromium(), "Chromium is not installed")
class PageCase(support.Case):
    browser = None

    def setUp(self):
        super().setUp()
        if not PageCase.browser:
            PageCase.browser = Browser()
            unittest.addModuleCleanup(PageCase.browser.close)
        self.page = self.dir / "page.html"

    def tearDown(self):
        self.assertEqual(self.browser.problems, [])

    def run_script(self, text, status=0, name="a.nor", options=(), **view):
        (self.dir / name).write_text(text)
        self.assertStatus(support.norsim("run", name, "--report", self.page, *options, cwd=self.dir),
                          status)
        self.browser.open(self.page, **view)

    def scene(self, name, count):
        """Returns the peak memory of writing it, in KiB."""
        return int(self.assertStatus(support.run(SCENES, name, count, self.page)).stdout)

    def view(self):
        return self.browser.value("[page.timeline.view.from, page.timeline.view.to]")

    def width(self):
        start, end = self.view()
        return end - start

    def point(self, row, time):
        box = self.browser.box("#timeline")
        x, y = self.browser.value(
            f"(plot => [plot.xOf({time}), plot.row('{row}').top + 3])(page.timeline.plot)")
        return box["x"] + x, box["y"] + y

    def colour(self, row, time):
        """Which of the page's colours the timeline has there, if any."""
        return self.browser.value(f"""(plot => {{
            const pixel = plot.pen.getImageData(plot.xOf({time}), plot.row('{row}').top + 2, 1, 1);
            const colour = '#' + [...pixel.data.slice(0, 3)].map(part => hex(part, 2)).join('');
            return ['error', 'erase', 'read', 'well'].find(name => colour.toLowerCase() ===
                getComputedStyle(document.body).getPropertyValue('--' + name));
        }})(page.timeline.plot)""")

    def chosen_frame(self):
        return self.browser.texts("#frames [aria-current] td")

    def tiles(self):
        return dict(zip(self.browser.texts("#tiles dt"), self.browser.texts("#tiles dd")))

    def ledger(self, name):
        return {row[0]: row[3:] for row in self.browser.rows(name)}


class Findings(PageCase):
    def test_they_are_listed_worst_first_with_their_lines(self):
        self.run_script(MISTAKES, 1)
        self.assertEqual(self.browser.texts("#verdict span"), ["1 error", "1 warning"])
        self.assertEqual(self.browser.texts("#findings .toned"), ["no-write-enable", "page-wrap"])
        self.assertRegex(self.browser.text("#findings li"), r"a\.nor:5 .* frame 3.*0x001000")

    def test_a_click_zooms_to_the_frame_and_shows_what_came_before(self):
        self.run_script(MISTAKES, 1)
        self.assertGreater(self.width(), 1e9)
        self.browser.click("#findings .error a")
        start, end = self.view()
        # Two frames of 1 and 4 bytes, then tSE of 50 ms, then this one of 6 bytes.
        middle = 320 + 1000 + 1280 + 50e6 + 960
        self.assertTrue(start < middle < end < start + 1e6, (start, end))
        self.assertEqual(self.colour("Writes", middle), "error")
        self.assertEqual(self.chosen_frame(), ["3", "50.002600 ms", "02h page program", "0x001000",
                                               "2", "48", "1", "00h", "ignored: no-write-enable "])
        self.assertEqual(self.browser.rows("#frames")[1][2], "20h sector erase")

        self.browser.click("#zoom-all")
        self.browser.click("#findings .error a")
        self.assertEqual(self.view(), [start, end])

    def test_the_address_of_a_finding_leads_to_it(self):
        self.run_script(MISTAKES, 1, fragment="#1/page-wrap/1")
        self.assertEqual(self.chosen_frame()[0], "5")
        self.browser.open(self.page, "#99/nothing")
        self.assertEqual(self.chosen_frame(), [])

    def test_a_flood_is_counted_and_its_start_listed(self):
        self.run_script("part S25FL116K\n" + "20 000000\n" * 250, 1)
        self.assertEqual(self.browser.text("#findings .count"), "250 errors")
        self.assertIn("first 100", self.browser.text("#findings"))
        self.browser.click("#findings button")
        self.browser.click("#findings li:last-child a")
        self.assertEqual(self.chosen_frame()[0], "100")

    def test_a_marked_line_does_not_count_against_the_run(self):
        self.run_script("part S25FL116K\n20 000000 !\n")
        self.assertEqual(self.browser.texts("#verdict span"),
                         ["No unexpected errors or warnings", "1 expected"])

    def test_an_unmet_expectation_is_an_error(self):
        self.run_script("part S25FL116K\n06\n9F read 3 = 00 00 00\n", 1)
        self.assertEqual(self.browser.texts("#verdict span"), ["1 error"])
        self.browser.click("#findings a")
        self.assertEqual(self.chosen_frame()[0], "2")


class Timeline(PageCase):
    def test_the_wheel_zooms_about_the_pointer(self):
        self.run_script(MISTAKES, 1)
        x, y = self.point("Chip", 25e6)
        before = self.width()
        self.browser.mouse("mouseWheel", x, y, deltaX=0, deltaY=-450)
        self.assertAlmostEqual(self.width() / before, 1 / 8)
        self.assertAlmostEqual(self.point("Chip", 25e6)[0], x, delta=8)
        self.assertEqual(self.colour("Chip", 49e6), "erase")
        self.assertEqual(self.colour("Chip", 57e6), "well")

    def test_buttons_keys_and_dragging_move_the_view_within_the_run(self):
        self.run_script(MISTAKES, 1)
        whole = self.view()
        self.browser.click("#zoom-in")
        start, end = self.view()
        self.assertAlmostEqual((end - start) / (whole[1] - whole[0]), 1 / 3)
        x, y = self.point("Reads", (start + end) / 2)
        self.browser.drag(x, y, x - 100)
        self.assertAlmostEqual(self.point("Reads", (start + end) / 2)[0], x - 100, delta=1)
        self.browser.press("+")
        self.assertAlmostEqual(self.width() / (end - start), 1 / 2)
        for _ in range(3):
            self.browser.click("#zoom-out")
        self.assertEqual([round(time) for time in self.view()], [round(time) for time in whole])

    def test_pointing_names_an_operation_and_a_click_chooses_a_frame(self):
        self.run_script(MISTAKES, 1)
        self.browser.mouse("mouseMoved", *self.point("Chip", 25e6))
        self.assertRegex(self.browser.text("#tip"), r"sector erase at 0x001000\n4 KiB\n50 ms")
        x, y = self.point("Reads", 1.05e9)
        self.browser.drag(x, y, x)
        self.assertEqual(self.chosen_frame()[3:5], ["0x001FF0", "48"])

    def test_polls_of_a_busy_chip_are_one_row(self):
        self.run_script(MISTAKES, 1)
        self.assertEqual([(row[0], row[-1]) for row in self.browser.rows("#frames")[5:]],
                         [("6", "3 polls while busy"), ("9", "")])

    def test_a_power_cut_shows_the_operation_that_it_tore(self):
        self.run_script("part S25FL116K\n06\n20 000000\nwait 10ms\npower off\nwait 5ms\n")
        self.assertEqual(self.colour("Chip", 5.1e6), "error")
        self.assertEqual(self.ledger("#spent")["Power off"], ["5 ms"])

    def test_frames_stay_apart_after_years(self):
        self.run_script("part S25FL116K\nwait 170000h\n06\n04\n20 000000\n", 1)
        self.browser.click("#findings a")
        self.assertEqual(self.chosen_frame()[0], "3")


class Totals(PageCase):
    def test_the_map_puts_each_use_in_its_sector(self):
        self.run_script(MISTAKES, 1, options=["--wear", "7"])
        layers = self.browser.value("Object.values(page.run.layers).map(l => [...l.slice(0, 4)])")
        self.assertEqual(layers, [[0, 16, 32, 0], [0, 2, 0, 0], [0, 1, 0, 0], [7, 8, 7, 7]])
        self.assertIn("64 KiB of 2 MiB", self.browser.text("#map-scale"))
        self.browser.click("#map-all")
        box = self.browser.box("#maps canvas")
        cell = (box["width"] - 72) / 32
        self.browser.mouse("mouseMoved", box["x"] + 72 + cell * 2.5, box["y"] + 3)
        self.assertEqual(self.browser.text("#tip"), "0x002000 to 0x002FFF\n32 bytes read")

    def test_a_read_rolls_over_the_end_of_the_map(self):
        self.run_script("part S25FL004D\n03 FFFFFC read 524298\n")
        self.assertEqual(self.browser.value("[0, 1, 127].map(i => page.run.layers.read[i])"),
                         [4096 + 6, 4096, 4096 + 4])

    def test_time_and_energy_follow_the_datasheet(self):
        # 002-00497: tSE 50 ms at 20 mA (25 at most), standby 15 uA (25), asleep 2 uA (5), and a
        # quad read at 50 MHz 9 mA (13.5), all at 3 V. The read takes 40 + 2 x 24980 clocks.
        self.run_script("part S25FL116K quad-fixed\nclock 50MHz\n06\n20 000000\n05 read 1000\n"
                        "wait ready\n6B 000000 dummy 8 x4 read 24980\nwait 2s\nB9\nwait 10s\n")
        spent, energy = self.ledger("#spent"), self.ledger("#energy")
        self.assertEqual([spent[name] for name in ("Erasing", "Array reads", "Standby", "All")],
                         [["50 ms"], ["1 ms"], ["2 s"], ["12.05 s"]])
        self.assertNotIn("Status reads", spent)
        self.assertEqual(energy["Erasing"], ["3 mJ", "3.75 mJ"])
        self.assertEqual(energy["Array reads"], ["27 µJ", "40.5 µJ"])
        self.assertEqual(energy["Standby"], ["90 µJ", "150 µJ"])
        self.assertEqual(energy["Deep power-down"], ["60 µJ", "150 µJ"])
        self.assertEqual(self.tiles()["Energy"], "3.18 mJ")

    def test_the_fl_l_draws_more_at_power_up_and_in_qpi(self):
        # 002-00124: 15 mA (30) for a tPU of 300 us; standby 20 uA (35), in QPI 40 uA (60).
        self.run_script("part S25FL128L\npower cycle\nwait 1s\n38\nwait 1s\n")
        energy = self.ledger("#energy")
        self.assertEqual(energy["Powering up"], ["13.5 µJ", "27 µJ"])
        self.assertEqual(energy["Standby"], ["180 µJ", "285 µJ"])

    def test_a_suspended_erase_is_one_operation_busy_for_tse_and_tsus(self):
        self.run_script("part S25FL116K\n06\n20 000000\nwait 10ms\n75\nwait 1s\n7A\nwait ready\n")
        self.assertEqual(self.browser.rows("#operations"),
                         [["4 KiB erase", "1", "50.02 ms", "50.02 ms", "50 ms", "450 ms"]])

    def test_instant_operations_leave_their_frames_their_time(self):
        self.run_script("part S25FL116K\n06\n20 000000\n", options=["--timing", "instant"])
        self.assertEqual(self.ledger("#spent")["Program and erase commands"], ["1.28 µs"])
        self.assertEqual(self.tiles()["Erased"], "4 KiB")

    def test_another_makers_chip_has_no_energy(self):
        self.scene("generic", 256 << 20)
        self.browser.open(self.page)
        self.assertNotIn("Energy", self.tiles())
        self.assertIn("no datasheet", self.browser.text("#energy"))


class Chips(PageCase):
    def test_each_has_a_tab_and_the_first_with_an_error_opens(self):
        self.run_script("part S25FL004D\n06\npart S25FL164K\n20 000000\npart S25FL116K\n", 1)
        self.assertEqual(self.tiles()["Part"], "S25FL164K")
        self.browser.click("#tabs button:last-child")
        self.assertEqual([self.tiles()[name] for name in ("Part", "Frames")], ["S25FL116K", "0"])

    def test_of_too_many_those_with_trouble_stay(self):
        bad = "part S25FL004D\nD8 000000\n"
        self.run_script(bad + "part S25FL116K\n06\n" * 250 + bad, 1)
        self.assertEqual(self.browser.texts("#verdict span"), ["2 errors"])
        self.assertIn("leaves out 52 more, of which 0", self.browser.text("#notices"))


class Safety(PageCase):
    def test_a_file_name_stays_text(self):
        name = "<img src=x onerror=alert(1)><!--<script>&amp;{{data}}'\".nor"
        self.run_script(MISTAKES, 1, name=name)
        self.assertIn(name, self.browser.text("h1"))
        self.assertIn(name, self.browser.text("#findings small"))
        self.assertEqual(self.browser.texts("img"), [])

    def test_it_loads_nothing_else(self):
        self.run_script(MISTAKES, 1, scheme="dark")
        self.assertEqual(len([url for url in self.browser.requests if url != "data:,"]), 1)

    def test_it_fits_a_narrow_window(self):
        self.run_script(MISTAKES, 1, width=400, name="long" * 50)
        self.assertLessEqual(self.browser.value("document.documentElement.scrollWidth"), 400)

    def test_the_same_run_gives_the_same_page(self):
        self.run_script(MISTAKES, 1)
        first = self.page.read_bytes()
        self.run_script(MISTAKES, 1)
        self.assertEqual(self.page.read_bytes(), first)


class Sweeps(PageCase):
    def test_failed_cuts_are_listed_earliest_first_and_link_to_their_time(self):
        self.scene("sweep", 100)
        self.browser.open(self.page)
        self.assertEqual(self.browser.text("#verdict span"), "10 of 100 cuts failed")
        self.assertEqual([row[:3] for row in self.browser.rows("#phases")],
                         [["even", "50", "10"], ["odd", "50", "0"], ["All", "100", "10"]])
        self.browser.click("#failures li:nth-child(2) a")
        self.assertIn("cut-20 ", self.browser.text("#failures [aria-current]"))
        self.assertAlmostEqual(sum(self.view()) / 2, 20000, delta=5000)
        self.assertEqual(self.colour("Cuts", 30000), "error")

    def test_a_checks_output_stays_text(self):
        self.scene("sweep", 10)
        self.browser.open(self.page)
        for place in ("#failures pre", "#facts dd", "#notices p"):
            self.assertEqual(self.browser.texts(place), [MARKUP + "\ufffd"])

    def test_a_million_cuts_are_all_counted(self):
        self.scene("sweep", 1000000)
        self.browser.open(self.page)
        self.assertLess(self.page.stat().st_size, 1 << 20)
        self.assertIn("earliest 1,000 of 100,000", self.browser.text("#failures .notice"))
        self.assertEqual(self.browser.value("page.run.cuts.map(cut => cut.time)"),
                         list(range(10000, 10000001, 10000)))
        self.assertEqual(self.browser.value("sumOf(data.sweep.marks.map(mark => mark[1]))"), 1000000)


class Subcommands(PageCase):
    """Each gets the same traffic to the page: a program, and an erase without 06h."""

    FRAMES = ["06", "020010001122", "20002000"]
    FIRMWARE = f"{shlex.quote(str(support.BUILD / 'tests/tool/sweep/sweep_firmware'))} spidev"
    CHIP = ["--part", "S25FL116K", "--timing", "instant"]

    def check_page(self, command):
        self.browser.open(self.page)
        self.assertIn(f"norsim {command}", self.browser.text("header"))
        self.assertEqual([row[:4] for row in self.browser.rows("#commands") if row[0] != "05h"],
                         [["02h", "page program", "1", ""], ["06h", "write enable", "1", ""],
                          ["20h", "sector erase", "1", "1"]])
        self.assertEqual(self.browser.value("page.run.layers.programmed[1]"), 2)
        self.browser.click("#findings .error a")
        self.assertEqual(self.chosen_frame()[2:4], ["20h sector erase", "0x002000"])

    def test_serve(self):
        with Server(*self.CHIP, "--report", self.page) as server:
            with server.client() as client:
                for frame in self.FRAMES:
                    client.spi(frame)
            server.stop()
        self.check_page("serve")

    def test_exec(self):
        command = "; ".join(f"{self.FIRMWARE} {frame}" for frame in self.FRAMES)
        self.assertStatus(support.norsim("exec", *self.CHIP, "--report", self.page, "--", "sh", "-c",
                                         command), 1)
        self.check_page("exec")

    def test_sweep(self):
        check = f'{self.FIRMWARE} 03001000:2 | grep -qE "FFFF|1122" || {{ echo "<b>torn"; false; }}'
        self.assertStatus(support.norsim("sweep", *self.CHIP, "--report", self.page, "--check", check,
                                         "--workload", " ".join([self.FIRMWARE, *self.FRAMES])), 1)
        self.check_page("sweep")
        self.assertRegex(self.browser.text("#verdict span"), r"^\d+ of \d+ cuts failed")
        self.assertIn("0x001000", self.browser.text("#failures a"))
        self.assertEqual(self.browser.text("#failures pre").strip(), "<b>torn")

    def test_check(self):
        waves = self.dir / "a.vcd"
        script = "06\n02 001000 11 22\nwait ready\nwait 5ms\n20 002000\n"
        support.norsim("run", "--part", "S25FL116K", "-", "--vcd", waves, input=script)
        self.assertStatus(support.norsim("check", waves, "--part", "S25FL116K", "--report", self.page),
                          1)
        self.check_page("check")


class LongRuns(PageCase):
    def check_the_middle(self, frames):
        self.assertEqual(self.tiles()["Frames"], f"{frames:,}")
        self.assertEqual(self.browser.value("sumOf(page.run.layers.read)"), (frames - 1) * 16)
        self.browser.click("#findings a")
        self.assertEqual(self.chosen_frame()[0], f"{frames // 2:,}")
        self.assertEqual(self.browser.rows("#frames")[0][3],
                         f"0x{(frames // 2 - 4) * 16 % 0x800000:06X}")

    def test_a_million_frames_are_all_there(self):
        self.scene("long", 1000000)
        self.browser.open(self.page)
        self.assertTrue(self.browser.value("byId('folded').hidden"))
        self.assertTrue(self.browser.value("page.run.bus.number.every((n, i) => n === i + 1)"))
        self.assertLess(self.browser.value("document.querySelectorAll('*').length"), 1000)
        self.check_the_middle(1000000)

    @support.heavy
    def test_a_longer_run_takes_no_more_memory_and_says_what_it_folded(self):
        frames = 8000000
        if support.SANITIZED:  # its quarantine of freed memory hides the run's own
            self.scene("long", frames)
        else:
            longer = self.scene("long", frames * 4)
            self.assertLess(longer, self.scene("long", frames) * 1.1)
        self.browser.open(self.page)
        kept = self.browser.value("page.run.bus.length")
        self.assertIn(f"{frames - kept:,} of its 8,000,000 frames are folded",
                      self.browser.text("#folded"))
        self.assertEqual(self.browser.value("[0, -1].map(i => page.run.bus.number.at(i))"),
                         [1, frames])
        self.assertLessEqual(self.browser.value("page.run.bus.folded.length"), 4096)
        self.check_the_middle(frames)


if __name__ == "__main__":
    support.main()

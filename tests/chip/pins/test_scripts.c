/* The conformance scripts at the pins. */
#include "pin_host.h"
#include "test.h"

#include "lib/heap/hosted.h"
#include "tool/run/script/run.h"

#include <glob.h>
#include <stdlib.h>

enum way {
    STREAM,
    MODE_0,
    MODE_3,
};

struct player {
    struct nsi_bus bus; /* first, so that a callback can cast it */
    enum way way;
    struct pin_host host;
    FILE *bytes;
};

static bool start(struct nsi_bus *bus, const struct nsi_script *script, const struct nsi_step *step,
                  struct nsi_error *error)
{
    (void)script, (void)error;
    struct player *player = (struct player *)bus;
    norsim_free(bus->chip);
    bus->chip = nsi_new_chip(step->part.part,
                             &(norsim_config){.options = step->part.options, .quiet = true}, NULL);
    CHECK(bus->chip);
    /* A script says nothing of the lines that it leaves alone. */
    norsim_set_rule(bus->chip, "floating-control", NORSIM_SILENCE);
    player->host = host_on(bus->chip, player->way == MODE_3);
    return true;
}

static enum nsi_verdict play_frame(struct nsi_bus *bus, const struct nsi_step *step,
                                   const struct nsi_bus_frame *frame, struct nsi_error *error)
{
    struct player *player = (struct player *)bus;
    struct pin_host *host = &player->host;
    if (player->way == STREAM) {
        CHECK_EQ(nsi_model_frame(bus, step, frame, error), NSI_PASSED);
    } else {
        host_set_period(host, 1000000000000 / bus->chip->state->clock_hz);
        host_select(host);
        host->now_ps += 5000;
        for (const struct nsi_transfer *each = frame->transfers;
             each < frame->transfers + frame->count; each++) {
            if (each->tx || each->rx) {
                host_transfer_bits(host, each->lanes, each->tx, each->rx, each->bits);
            } else {
                host_dummy(host, each->bits);
            }
        }
        host_end(host, NSI_SCRIPT_GAP_NS * 1000);
    }
    for (size_t i = 0; i < frame->read_length; i++) {
        (void)fputc(frame->read[i], player->bytes);
    }
    return NSI_PASSED;
}

static void on_finding(struct nsi_script_run *run, const norsim_finding *finding,
                       enum nsi_standing standing)
{
    if (standing == NSI_FAILING) {
        test_fail(run->script->name, (int)run->step->line, "%s [%s]", finding->message,
                  finding->rule);
    }
}

static void on_unmet(struct nsi_script_run *run, const char *message)
{
    test_fail(run->script->name, (int)run->step->line, "%s", message);
}

static char *bytes_read(const struct nsi_script *script, enum way way, size_t *length)
{
    char *bytes;
    struct player player = {
        {NULL, start, play_frame, nsi_model_apply}, way, .bytes = open_memstream(&bytes, length)};
    struct nsi_script_run run = {.bus = &player.bus, .finding = on_finding, .unmet = on_unmet};
    struct nsi_error error;
    CHECK_EQ(nsi_run_script(&run, script, &error), NSI_PASSED);
    norsim_free(player.bus.chip);
    CHECK_EQ(fclose(player.bytes), 0);
    return bytes;
}

TEST(every_conformance_script_gives_the_same_bytes_in_modes_0_and_3)
{
    glob_t found;
    CHECK_EQ(glob(CONFORMANCE "/*.nor", 0, NULL, &found), 0);
    CHECK(found.gl_pathc >= 3);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        struct nsi_error error;
        struct nsi_script *script =
            nsi_parse_script(nsi_open_lines(found.gl_pathv[i], NSI_SCRIPT_LINE_BYTES, &error),
                             &(struct nsi_script_defaults){0}, &error);
        CHECK(script);
        size_t wanted_length;
        char *wanted = bytes_read(script, STREAM, &wanted_length);
        CHECK(wanted_length);
        for (enum way way = MODE_0; way <= MODE_3; way++) {
            test_context("%s in mode %d", script->name, way == MODE_0 ? 0 : 3);
            size_t length;
            char *bytes = bytes_read(script, way, &length);
            CHECK_EQ(length, wanted_length);
            CHECK_BYTES(bytes, wanted, length);
            free(bytes);
        }
        free(wanted);
        nsi_free_script(script);
    }
    globfree(&found);
}

#include "tool/report/report.h"

#include "tool/report/cuts.h"
#include "tool/report/list.h"
#include "tool/report/page.h"
#include "tool/report/watch.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_TABS = 200,
    MOST_CHUNKS = 1280, /* with their spans, in all tracks together */
    MOST_FINDINGS = 10000,
};

struct report {
    struct watch_owner owner; /* first, so that a callback's `self` is the report */
    struct watch *watch;      /* it fills the last tab */
    struct tab tabs[MOST_TABS + 1];
    size_t tab_count;
    uint64_t dropped_tabs;
    uint64_t dropped_troubled;
    json_t *command;
    json_t *subject;
    json_t *facts;    /* pairs of name and value */
    json_t *failures; /* those that came while no chip was watched */
    struct cuts *cuts;
};

static void fold_the_longest(struct watch_owner *owner)
{
    struct report *report = (struct report *)owner;
    struct track *longest = &report->tabs[0].tracks[0];
    size_t chunks = 0;
    for (size_t i = 0; i < report->tab_count * TRACKS; i++) {
        struct track *track = &report->tabs[i / TRACKS].tracks[i % TRACKS];
        chunks += track->detailed;
        longest = track->detailed > longest->detailed ? track : longest;
    }
    if (chunks > MOST_CHUNKS) {
        track_fold(longest);
    }
}

static void free_tab(struct tab *tab)
{
    for (unsigned i = 0; i < TRACKS; i++) {
        track_free(&tab->tracks[i]);
    }
    json_decref(tab->totals);
}

/* The oldest chip that had no trouble goes, or else the newest. */
static void drop_a_tab(struct report *report)
{
    size_t index = 0;
    while (index < report->tab_count - 1 && report->tabs[index].troubled) {
        index++;
    }
    struct tab *tab = &report->tabs[index];
    report->dropped_tabs++;
    report->dropped_troubled += tab->troubled;
    free_tab(tab);
    report->tab_count--;
    memmove(tab, tab + 1, (report->tab_count - index) * sizeof *tab);
}

static void forget_watch(struct watch_owner *owner)
{
    struct report *report = (struct report *)owner;
    report->watch = NULL;
    if (report->tab_count > MOST_TABS) {
        drop_a_tab(report);
    }
}

struct report *report_new(const char *command)
{
    struct report *report = calloc(1, sizeof *report);
    if (report) {
        report->owner.grown = fold_the_longest;
        report->owner.ended = forget_watch;
        report->owner.finding_room = MOST_FINDINGS;
        report->command = nsi_json_text(command);
        report->subject = json_null();
        report->facts = json_array();
        report->failures = json_array();
    }
    return report;
}

void report_free(struct report *report)
{
    if (!report) {
        return;
    }
    report_unwatch(report);
    for (size_t i = 0; i < report->tab_count; i++) {
        free_tab(&report->tabs[i]);
    }
    json_decref(report->command);
    json_decref(report->subject);
    json_decref(report->facts);
    json_decref(report->failures);
    cuts_free(report->cuts);
    free(report);
}

void report_subject(struct report *report, const char *subject)
{
    if (report) {
        json_decref(report->subject);
        report->subject = nsi_json_text(subject);
    }
}

void report_fact(struct report *report, const char *name, const char *value)
{
    if (!report) {
        return;
    }
    json_t *fact = json_pack("[oo]", nsi_json_text(name), nsi_json_text(value));
    for (size_t i = 0; i < json_array_size(report->facts); i++) {
        const json_t *old = json_array_get(report->facts, i);
        if (json_equal(json_array_get(old, 0), json_array_get(fact, 0))) {
            (void)json_array_set_new(report->facts, i, fact);
            return;
        }
    }
    list_add(&report->facts, fact);
}

void report_watch(struct report *report, norsim_chip *chip, const char *label)
{
    if (!report) {
        return;
    }
    report_unwatch(report);
    struct tab *tab = &report->tabs[report->tab_count++];
    *tab = (struct tab){0};
    report->watch = watch_start(&report->owner, tab, chip, label);
    if (!report->watch) {
        report->tab_count--;
        report->owner.out_of_memory = true;
    }
}

void report_unwatch(struct report *report)
{
    if (report && report->watch) {
        watch_end(report->watch);
    }
}

void report_place(struct report *report, const char *file, unsigned long line, bool expected)
{
    if (report) {
        report->owner.place = (struct journal_place){file, line, expected};
    }
}

void report_failure(struct report *report, const char *message)
{
    if (report && report->watch) {
        watch_failure(report->watch, message);
    } else if (report && json_array_size(report->failures) < MOST_TABS) {
        list_add(&report->failures, nsi_json_text(message));
    }
}

void report_cut(struct report *report, const struct report_cut *cut)
{
    if (!report) {
        return;
    }
    if (!report->cuts) {
        report->cuts = cuts_new();
    }
    if (report->cuts) {
        cuts_add(report->cuts, cut);
    } else {
        report->owner.out_of_memory = true;
    }
}

static json_t *report_json(struct report *report)
{
    json_t *tabs = json_array();
    for (size_t i = 0; i < report->tab_count; i++) {
        const struct tab *tab = &report->tabs[i];
        list_add(&tabs, json_pack("{sO so so}", "totals", tab->totals, "bus",
                                  track_json(&tab->tracks[TRACK_BUS]), "chip",
                                  track_json(&tab->tracks[TRACK_CHIP])));
    }
    return json_pack("{ss sO sO sO sO so so so so}", "version", NORSIM_VERSION, "command",
                     report->command, "subject", report->subject, "facts", report->facts,
                     "failures", report->failures, "tabs", tabs, "dropped",
                     nsi_json_number(report->dropped_tabs), "droppedTroubled",
                     nsi_json_number(report->dropped_troubled), "sweep",
                     report->cuts ? cuts_json(report->cuts) : json_null());
}

int report_write(struct report *report, FILE *file)
{
    if (!report) {
        return NORSIM_OK;
    }
    report_unwatch(report);
    json_t *data = report->owner.out_of_memory ? NULL : report_json(report);
    if (!data) {
        return NORSIM_E_FULL;
    }
    bool written = page_write(file, data);
    json_decref(data);
    return written ? NORSIM_OK : NORSIM_E_IO;
}

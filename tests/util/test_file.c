#include "test.h"

#include "util/file.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static char folder[32];
static struct nsi_error error;

/* Moves to a new folder, whose one file, "out", holds "old". */
static void enter(void)
{
    (void)snprintf(folder, sizeof folder, "/tmp/norsim-XXXXXX");
    CHECK(mkdtemp(folder) && chdir(folder) == 0);
    FILE *file = fopen("out", "w");
    CHECK(file && fputs("old", file) >= 0 && fclose(file) == 0);
}

/* Checks what "out" holds, and that nothing else is left. */
static void leave(const char *contents)
{
    uint8_t *data;
    size_t length;
    CHECK(nsi_read_file("out", 100, &data, &length, &error));
    bool same = length == strlen(contents) && memcmp(data, contents, length) == 0;
    free(data);
    CHECK(same);
    CHECK(unlink("out") == 0 && chdir("/") == 0 && rmdir(folder) == 0);
}

static void start_writing(struct nsi_output_file *output, const char *path)
{
    CHECK(nsi_create_output(output, path, &error));
    CHECK(fputs("new", output->file) >= 0);
}

TEST(a_discarded_output_leaves_the_old_file)
{
    struct nsi_output_file output;
    enter();
    start_writing(&output, "out");
    nsi_discard_output(&output);
    leave("old");
}

TEST(a_commit_keeps_links_and_permissions)
{
    struct nsi_output_file output;
    struct stat status;
    enter();
    CHECK(chmod("out", 0640) == 0 && symlink("out", "link") == 0);
    start_writing(&output, "link");
    CHECK(nsi_commit_output(&output, &error));
    CHECK(lstat("link", &status) == 0 && S_ISLNK(status.st_mode) && unlink("link") == 0);
    CHECK(stat("out", &status) == 0 && (status.st_mode & 0777) == 0640);
    leave("new");
}

TEST(a_failed_write_is_reported_and_leaves_the_old_file)
{
    struct nsi_output_file output;
    struct rlimit usual;
    enter();
    start_writing(&output, "out");
    CHECK(getrlimit(RLIMIT_FSIZE, &usual) == 0 && signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    CHECK(setrlimit(RLIMIT_FSIZE, &(struct rlimit){1, usual.rlim_max}) == 0);
    bool committed = nsi_commit_output(&output, &error);
    CHECK(setrlimit(RLIMIT_FSIZE, &usual) == 0);
    CHECK(!committed && strstr(error.text, "out: cannot write"));
    leave("old");
}

TEST(a_missing_folder_or_a_folder_is_refused_at_once)
{
    struct nsi_output_file output;
    enter();
    CHECK(!nsi_create_output(&output, "none/out", &error) && strstr(error.text, "none/out"));
    CHECK(!nsi_create_output(&output, ".", &error));
    leave("old");
}

TEST(two_names_of_one_file_are_recognised_before_it_exists)
{
    enter();
    CHECK(symlink("new", "link") == 0);
    CHECK(nsi_same_file("out", "./out") && nsi_same_file("new", "./link"));
    CHECK(!nsi_same_file("out", "new") && !nsi_same_file("new", "other"));
    CHECK(!nsi_same_file("/dev/null", "/dev/null"));
    CHECK(unlink("link") == 0);
    leave("old");
}

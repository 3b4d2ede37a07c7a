#include "util/file.h"

#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    FIRST_ROOM = 65536,
    MAX_LINKS = 40,
    MAX_NAME_TRIES = 1000,
};

/* The length of the folder part, with its slash. */
static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

/* `name` in the folder of `path`; NULL for no memory. */
static char *beside(const char *path, const char *name)
{
    char *joined;
    int kept = name[0] == '/' ? 0 : folder_length(path);
    return asprintf(&joined, "%.*s%s", kept, path, name) < 0 ? NULL : joined;
}

/* Unlike realpath(), it follows a link to a file that is yet to be made. */
static char *follow_links(const char *path)
{
    char *current = strdup(path);
    for (int i = 0; current && i < MAX_LINKS; i++) {
        char link[PATH_MAX];
        ssize_t length = readlink(current, link, sizeof link - 1);
        if (length < 0) {
            return current;
        }
        link[length] = '\0';
        char *next = beside(current, link);
        free(current);
        current = next;
    }
    errno = current ? ELOOP : ENOMEM;
    free(current);
    return NULL;
}

/* Gives the file a free name beside its target: by linking `unnamed`, or by making it if that is
 * negative. Returns what linkat() or open() did. */
static int name_temporary(struct nsi_output_file *output, int unnamed)
{
    char source[40];
    (void)snprintf(source, sizeof source, "/proc/self/fd/%d", unnamed);
    for (int attempt = 0; attempt < MAX_NAME_TRIES; attempt++) {
        char name[40];
        (void)snprintf(name, sizeof name, ".norsim-%d-%d.tmp", (int)getpid(), attempt);
        char *path = beside(output->target, name);
        if (!path) {
            return -1;
        }
        int result = unnamed < 0 ? open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)
                                 : linkat(AT_FDCWD, source, AT_FDCWD, path, AT_SYMLINK_FOLLOW);
        if (result >= 0) {
            output->temporary = path;
            return result;
        }
        free(path);
        if (errno != EEXIST) {
            break;
        }
    }
    return -1;
}

/* A file without a name leaves nothing behind a killed process. Not every file system has them. */
static int open_temporary(struct nsi_output_file *output)
{
    char *folder = beside(output->target, ".");
    int descriptor = -1;
    if (folder && access("/proc/self/fd", X_OK) == 0) {
        descriptor = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    }
    free(folder);
    return descriptor >= 0 ? descriptor : name_temporary(output, -1);
}

static bool names_a_descriptor(const char *path)
{
    return strncmp(path, "/dev/fd/", 8) == 0 || strcmp(path, "/dev/stdout") == 0 ||
           strcmp(path, "/dev/stderr") == 0 || strncmp(path, "/proc/self/fd/", 14) == 0;
}

static int open_output(struct nsi_output_file *output, const char *path)
{
    if (strcmp(path, "-") == 0) {
        return fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    }
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (!exists && (errno != ENOENT || !*path)) {
        return -1;
    }
    if (exists && (!S_ISREG(old.st_mode) || names_a_descriptor(path))) {
        return open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
    }
    if (exists && access(path, W_OK) != 0) {
        return -1;
    }
    output->target = follow_links(path);
    int descriptor = output->target ? open_temporary(output) : -1;
    if (descriptor >= 0 && exists) {
        (void)fchmod(descriptor, old.st_mode & 0777);
    }
    return descriptor;
}

/* Whoever has an image open holds a lock on its files, and would go on writing to the old ones. */
static bool is_free(const char *path, struct nsi_error *error)
{
    struct stat status;
    bool regular = stat(path, &status) == 0 && S_ISREG(status.st_mode);
    int descriptor = regular ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor < 0) {
        return true;
    }
    bool locked = flock(descriptor, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    close(descriptor);
    return !locked ||
           nsi_fail(error, "%s: the file is in use, as an open image is; write to another", path);
}

bool nsi_create_output(struct nsi_output_file *output, const char *path, struct nsi_error *error)
{
    *output = (struct nsi_output_file){.path = strdup(path)};
    int descriptor = output->path ? open_output(output, path) : -1;
    output->file = descriptor >= 0 ? fdopen(descriptor, "w") : NULL;
    if (!output->file) {
        nsi_fail_errno(error, path, "create");
        if (descriptor >= 0) {
            close(descriptor);
        }
    } else if (!output->target || is_free(path, error)) {
        return true;
    }
    nsi_discard_output(output);
    return false;
}

static bool put_in_place(struct nsi_output_file *output)
{
    int descriptor = fileno(output->file);
    if (fsync(descriptor) != 0 && errno != EINVAL) {
        return false;
    }
    if (!output->temporary && name_temporary(output, descriptor) < 0) {
        return false;
    }
    if (rename(output->temporary, output->target) != 0) {
        return false;
    }
    free(output->temporary);
    output->temporary = NULL;
    return true;
}

bool nsi_flush(FILE *file)
{
    /* stdio forgets why an earlier write failed, but errno may still say. */
    if (errno != ENOSPC && errno != EDQUOT && errno != EFBIG && errno != EPIPE) {
        errno = EIO;
    }
    return fflush(file) == 0 && !ferror(file);
}

bool nsi_commit_output(struct nsi_output_file *output, struct nsi_error *error)
{
    int earlier = errno; /* for nsi_flush() */
    bool ok = !output->target || is_free(output->path, error);
    errno = earlier;
    ok = ok && ((nsi_flush(output->file) && (!output->target || put_in_place(output))) ||
                nsi_fail_errno(error, output->path, "write"));
    nsi_discard_output(output);
    return ok;
}

void nsi_discard_output(struct nsi_output_file *output)
{
    if (output->file) {
        (void)fclose(output->file);
    }
    if (output->temporary) {
        (void)unlink(output->temporary);
    }
    free(output->temporary);
    free(output->target);
    free(output->path);
    *output = (struct nsi_output_file){0};
}

static bool same_inode(const struct stat *one, const struct stat *other)
{
    return one->st_dev == other->st_dev && one->st_ino == other->st_ino;
}

static bool stat_folder(const char *path, struct stat *status)
{
    char *folder = beside(path, ".");
    bool found = folder && stat(folder, status) == 0;
    free(folder);
    return found;
}

bool nsi_same_file(const char *one, const char *other)
{
    struct stat first;
    struct stat second;
    if (!one || !other || strcmp(one, "-") == 0 || strcmp(other, "-") == 0) {
        return false;
    }
    if (stat(one, &first) == 0) {
        return S_ISREG(first.st_mode) && stat(other, &second) == 0 && same_inode(&first, &second);
    }
    char *a = follow_links(one);
    char *b = follow_links(other);
    bool same = a && b && strcmp(a + folder_length(a), b + folder_length(b)) == 0 &&
                stat_folder(a, &first) && stat_folder(b, &second) && same_inode(&first, &second);
    free(a);
    free(b);
    return same;
}

/* A regular file that is too large is not read at all. */
static bool read_all(FILE *file, const char *name, size_t limit, uint8_t **data, size_t *length,
                     struct nsi_error *error)
{
    struct stat status;
    bool sized = fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode);
    size_t room = sized ? (size_t)status.st_size + 1 : FIRST_ROOM;
    *length = 0;
    for (bool fits = !sized || (uint64_t)status.st_size <= limit; fits; fits = *length <= limit) {
        room = room <= limit ? room : limit + 1;
        uint8_t *grown = realloc(*data, room);
        if (!grown) {
            return nsi_fail_memory(error);
        }
        *data = grown;
        *length += fread(grown + *length, 1, room - *length, file);
        if (*length < room) {
            return !ferror(file) || nsi_fail_errno(error, name, "read");
        }
        room *= 2;
    }
    return nsi_fail(error, "%s: the file is larger than the limit of %zu bytes", name, limit);
}

bool nsi_read_file(const char *path, size_t limit, uint8_t **data, size_t *length,
                   struct nsi_error *error)
{
    bool standard = strcmp(path, "-") == 0;
    FILE *file = standard ? stdin : fopen(path, "rbe");
    *data = NULL;
    if (!file) {
        return nsi_fail_errno(error, path, "open");
    }
    bool ok = read_all(file, standard ? "<stdin>" : path, limit, data, length, error);
    if (!standard) {
        (void)fclose(file);
    }
    if (!ok) {
        free(*data);
        *data = NULL;
    }
    return ok;
}

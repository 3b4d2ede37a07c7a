#include "tool/run/hardware/port.h"

#include "util/numbers.h"

#include <fcntl.h>
#include <limits.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

enum {
    SILENCE_S = 30
};

static bool await(const struct nsi_port *port, short events, int timeout_ms)
{
    struct pollfd watched = {.fd = port->descriptor, .events = events};
    int ready;
    do {
        ready = poll(&watched, 1, timeout_ms);
    } while (ready < 0 && errno == EINTR);
    return ready != 0;
}

/* ---- Opening ---- */

static bool set_baud(struct termios *settings, const char *text, struct nsi_error *error)
{
    static const struct {
        const char *name;
        speed_t code;
    } rates[] = {
        {"9600", B9600},       {"19200", B19200},     {"38400", B38400},     {"57600", B57600},
        {"115200", B115200},   {"230400", B230400},   {"460800", B460800},   {"500000", B500000},
        {"921600", B921600},   {"1000000", B1000000}, {"1500000", B1500000}, {"2000000", B2000000},
        {"3000000", B3000000}, {"4000000", B4000000},
    };
    for (size_t i = 0; i < sizeof rates / sizeof *rates; i++) {
        if (strcmp(text, rates[i].name) == 0) {
            return cfsetspeed(settings, rates[i].code) == 0;
        }
    }
    return nsi_fail(error, "%s is not a standard baud rate from 9600 to 4000000", text);
}

static bool open_serial(struct nsi_port *port, struct nsi_error *error)
{
    /* Names under /dev/serial/by-path have colons of their own. */
    const char *colon = strrchr(port->place, ':');
    bool has_baud = colon && colon[1] && !colon[1 + strspn(colon + 1, "0123456789")] &&
                    access(port->place, F_OK) != 0;
    char path[PATH_MAX];
    (void)snprintf(path, sizeof path, "%.*s", has_baud ? (int)(colon - port->place) : PATH_MAX - 1,
                   port->place);
    port->descriptor = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (port->descriptor < 0) {
        return nsi_fail_errno(error, path, "open");
    }
    struct termios settings;
    if (tcgetattr(port->descriptor, &settings) != 0) {
        return nsi_fail(error, "%s is not a serial port; name one such as /dev/ttyACM0", path);
    }
    if (flock(port->descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        return nsi_fail(error, "%s is in use by another program", path);
    }
    cfmakeraw(&settings);
    settings.c_cflag = (settings.c_cflag | CLOCAL | CREAD) & ~(tcflag_t)(CRTSCTS | CSTOPB);
    settings.c_iflag &= ~(tcflag_t)IXOFF;
    if (has_baud && !set_baud(&settings, colon + 1, error)) {
        return false;
    }
    return (tcsetattr(port->descriptor, TCSANOW, &settings) == 0 &&
            tcflush(port->descriptor, TCIOFLUSH) == 0) ||
           nsi_fail_errno(error, path, "set the serial port up");
}

static bool connect_to(struct nsi_port *port, const struct addrinfo *address)
{
    nsi_close_port(port);
    port->descriptor = socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (port->descriptor < 0 ||
        (connect(port->descriptor, address->ai_addr, address->ai_addrlen) != 0 &&
         errno != EINPROGRESS)) {
        return false;
    }
    int failure = ETIMEDOUT;
    socklen_t size = sizeof failure;
    if (await(port, POLLOUT, SILENCE_S * 1000)) {
        (void)getsockopt(port->descriptor, SOL_SOCKET, SO_ERROR, &failure, &size);
    }
    int on = 1;
    (void)setsockopt(port->descriptor, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    errno = failure;
    return failure == 0;
}

static bool open_socket(struct nsi_port *port, const char *colon, struct nsi_error *error)
{
    const char *place = port->place;
    uint64_t number;
    if (!nsi_parse_number(colon + 1, 1, UINT16_MAX, &number, error)) {
        return nsi_fail(error, "%s: the port: %s", place, error->text);
    }
    int brackets = place[0] == '[' && colon[-1] == ']';
    char host[256];
    char service[8];
    (void)snprintf(host, sizeof host, "%.*s", (int)(colon - place) - 2 * brackets,
                   place + brackets);
    (void)snprintf(service, sizeof service, "%u", (unsigned)number);
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    struct addrinfo *addresses;
    int status = getaddrinfo(host, service, &hints, &addresses);
    if (status != 0) {
        return nsi_fail(error, "%s: cannot find the host: %s", place, gai_strerror(status));
    }
    bool connected = false;
    for (const struct addrinfo *each = addresses; each && !connected; each = each->ai_next) {
        connected = connect_to(port, each) || nsi_fail_errno(error, place, "connect");
    }
    freeaddrinfo(addresses);
    return connected;
}

static bool skip_prefix(const char **text, const char *prefix)
{
    bool found = strncmp(*text, prefix, strlen(prefix)) == 0;
    *text += found ? strlen(prefix) : 0;
    return found;
}

bool nsi_open_port(struct nsi_port *port, const char *place, struct nsi_error *error)
{
    const char *given = place;
    bool says_ip = skip_prefix(&place, "ip=");
    bool says_dev = !says_ip && skip_prefix(&place, "dev=");
    const char *colon = strrchr(place, ':');
    const char *comma = strchr(place, ',');
    bool network = colon && (says_ip || (!says_dev && !strchr(place, '/')));
    *port = (struct nsi_port){place, -1, network};
    if ((says_ip && !colon) || !*place) {
        return nsi_fail(error, "serprog:%s: write ip=HOST:PORT or dev=DEVICE[:BAUD]", given);
    }
    if ((says_ip || says_dev) && comma && strchr(comma, '=')) {
        return nsi_fail(error,
                        "serprog:%s: of flashrom's parameters only ip and dev are taken; leave out "
                        "'%s', and set the speed with `clock` in the script",
                        given, comma);
    }
    bool ok = network ? open_socket(port, colon, error) : open_serial(port, error);
    if (!ok) {
        nsi_close_port(port);
    }
    return ok;
}

void nsi_close_port(struct nsi_port *port)
{
    if (port->descriptor >= 0) {
        close(port->descriptor);
    }
    port->descriptor = -1;
}

/* ---- Traffic ---- */

bool nsi_port_has_input(const struct nsi_port *port, int timeout_ms)
{
    return await(port, POLLIN, timeout_ms);
}

/* Whether to go on after a read or write that moved nothing. */
static bool can_retry(const struct nsi_port *port, ssize_t result, short events,
                      struct nsi_error *error)
{
    if (result == 0 || errno == EPIPE || errno == ECONNRESET || errno == EIO) {
        return nsi_fail(error, "%s: the programmer has gone", port->place);
    }
    if (errno != EAGAIN && errno != EINTR) {
        return nsi_fail_errno(error, port->place, events == POLLIN ? "read" : "write");
    }
    return await(port, events, SILENCE_S * 1000) ||
           nsi_fail(error, "%s: the programmer has been silent for %d s", port->place, SILENCE_S);
}

bool nsi_port_read(const struct nsi_port *port, void *data, size_t length, struct nsi_error *error)
{
    for (size_t done = 0; done < length;) {
        ssize_t count = read(port->descriptor, (char *)data + done, length - done);
        if (count > 0) {
            done += (size_t)count;
        } else if (!can_retry(port, count, POLLIN, error)) {
            return false;
        }
    }
    return true;
}

bool nsi_port_write(const struct nsi_port *port, const void *data, size_t length,
                    struct nsi_error *error)
{
    for (size_t done = 0; done < length;) {
        const char *rest = (const char *)data + done;
        ssize_t count = port->socket ? send(port->descriptor, rest, length - done, MSG_NOSIGNAL)
                                     : write(port->descriptor, rest, length - done);
        if (count > 0) {
            done += (size_t)count;
        } else if (!can_retry(port, count, POLLOUT, error)) {
            return false;
        }
    }
    return true;
}

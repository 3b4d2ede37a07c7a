#include "tool/serve/listener.h"

#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <termios.h>
#include <unistd.h>

static void set_option(int fd, int level, int name, int value)
{
    (void)setsockopt(fd, level, name, &value, sizeof value);
}

static int open_socket(const struct addrinfo *place)
{
    int fd = socket(place->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd < 0) {
        return -1;
    }
    set_option(fd, SOL_SOCKET, SO_REUSEADDR, 1);
    if (bind(fd, place->ai_addr, place->ai_addrlen) != 0 || listen(fd, SOMAXCONN) != 0) {
        int error = errno;
        close(fd);
        errno = error;
        return -1;
    }
    return fd;
}

static void name_socket(struct serprog_listener *listener)
{
    struct sockaddr_storage address = {0};
    socklen_t length = sizeof address;
    char host[64] = "";
    char port[8] = "";
    (void)getsockname(listener->fd, (struct sockaddr *)&address, &length);
    (void)getnameinfo((struct sockaddr *)&address, length, host, sizeof host, port, sizeof port,
                      NI_NUMERICHOST | NI_NUMERICSERV);
    (void)snprintf(listener->address, sizeof listener->address,
                   address.ss_family == AF_INET6 ? "[%s]:%s" : "%s:%s", host, port);
}

bool serprog_listen_tcp(struct serprog_listener *listener, const char *host, uint16_t port,
                        struct nsi_error *error)
{
    *listener = (struct serprog_listener){.fd = -1, .idle_terminal = -1};
    char service[8];
    (void)snprintf(service, sizeof service, "%u", port);
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    struct addrinfo *places;
    int status = getaddrinfo(host, service, &hints, &places);
    if (status != 0) {
        return nsi_fail(error, "cannot listen on \"%s\": %s; give an address of this machine", host,
                        gai_strerror(status));
    }
    /* flashrom speaks IPv4 only. */
    const struct addrinfo *chosen = places;
    while (chosen->ai_family != AF_INET && chosen->ai_next) {
        chosen = chosen->ai_next;
    }
    listener->fd = open_socket(chosen);
    int cause = errno;
    freeaddrinfo(places);
    if (listener->fd < 0) {
        return nsi_fail(error, "cannot listen on %s port %u: %s; %s", host, port, strerror(cause),
                        cause == EADDRINUSE || cause == EACCES
                            ? "choose another port, or 0 for any free one"
                            : "give an address of this machine");
    }
    name_socket(listener);
    return true;
}

static bool hold_terminal(struct serprog_listener *listener, struct nsi_error *error)
{
    struct termios settings;
    listener->idle_terminal = open(listener->address, O_RDWR | O_NOCTTY | O_CLOEXEC);
    if (listener->idle_terminal < 0 || tcgetattr(listener->idle_terminal, &settings) != 0) {
        return nsi_fail_errno(error, listener->address, "open");
    }
    cfmakeraw(&settings);
    if (tcsetattr(listener->idle_terminal, TCSANOW, &settings) != 0 ||
        tcflush(listener->idle_terminal, TCIFLUSH) != 0) {
        return nsi_fail_errno(error, listener->address, "set up");
    }
    return true;
}

bool serprog_listen_terminal(struct serprog_listener *listener, struct nsi_error *error)
{
    *listener = (struct serprog_listener){.is_terminal = true, .idle_terminal = -1};
    listener->fd = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC | O_NONBLOCK);
    bool opened = listener->fd >= 0 && grantpt(listener->fd) == 0 && unlockpt(listener->fd) == 0 &&
                  ptsname_r(listener->fd, listener->address, sizeof listener->address) == 0;
    if (!(opened ? hold_terminal(listener, error) : nsi_fail_errno(error, "/dev/ptmx", "open"))) {
        serprog_close_listener(listener);
        return false;
    }
    return true;
}

static void close_once(int *fd)
{
    if (*fd >= 0) {
        close(*fd);
        *fd = -1;
    }
}

void serprog_close_listener(struct serprog_listener *listener)
{
    close_once(&listener->idle_terminal);
    close_once(&listener->fd);
}

bool serprog_accept(struct serprog_listener *listener, int *client, struct nsi_error *error)
{
    if (listener->is_terminal) {
        close_once(&listener->idle_terminal);
        *client = listener->fd;
        return true;
    }
    *client = accept4(listener->fd, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
    if (*client < 0) {
        bool lasting = errno == EMFILE || errno == ENFILE || errno == ENOMEM || errno == ENOBUFS;
        return !lasting || nsi_fail_errno(error, listener->address, "accept a client");
    }
    set_option(*client, IPPROTO_TCP, TCP_NODELAY, 1);
    /* A client whose machine has gone gives way to the next in about a minute. */
    set_option(*client, SOL_SOCKET, SO_KEEPALIVE, 1);
    set_option(*client, IPPROTO_TCP, TCP_KEEPIDLE, 30);
    set_option(*client, IPPROTO_TCP, TCP_KEEPINTVL, 10);
    set_option(*client, IPPROTO_TCP, TCP_KEEPCNT, 3);
    return true;
}

bool serprog_dismiss(struct serprog_listener *listener, int client, struct nsi_error *error)
{
    if (!listener->is_terminal) {
        close(client);
        return true;
    }
    /* If it is no longer hung up, what has come is the next client's. */
    struct pollfd terminal = {client, POLLIN, 0};
    if (poll(&terminal, 1, 0) > 0 && (terminal.revents & POLLHUP) && (terminal.revents & POLLIN)) {
        (void)tcflush(client, TCIFLUSH);
    }
    return hold_terminal(listener, error);
}

#include "tool/serve/server.h"

#include "lib/os/clock.h"
#include "tool/serve/programmer.h"
#include "tool/session/console.h"

#include <inttypes.h>
#include <poll.h>
#include <unistd.h>

struct service {
    struct serprog_server *server;
    struct serprog_programmer *programmer;
    int client;
    bool stopping;
};

/* Returns what has happened on `fd`: 0 if the time ran out, or the server has to stop. */
static short wait_for(struct service *service, int fd, short events, uint64_t timeout_ns)
{
    struct pollfd waits[] = {{fd, events, 0}, {service->server->stop_fd, POLLIN, 0}};
    struct timespec timeout = {(time_t)(timeout_ns / 1000000000), (long)(timeout_ns % 1000000000)};
    (void)ppoll(waits, 2, timeout_ns == UINT64_MAX ? NULL : &timeout, NULL);
    service->stopping |= waits[1].revents != 0;
    return service->stopping ? 0 : waits[0].revents;
}

static bool may_go_on(void *user)
{
    struct service *service = user;
    service->stopping |= nsi_session_stopped(service->server->session);
    return !service->stopping;
}

/* An operation that ends meanwhile reaches the image on time, whether or not anyone polls it. */
static bool wait_for_input(struct service *service, int fd)
{
    enum {
        SOONEST_NS = 5000000
    }; /* a timer that nearly always is cancelled costs less if late */
    for (;;) {
        uint64_t idle_ns = serprog_idle(service->programmer);
        if (!may_go_on(service)) {
            return false;
        }
        if (wait_for(service, fd, POLLIN, idle_ns > SOONEST_NS ? idle_ns : SOONEST_NS)) {
            return true;
        }
    }
}

static bool send_all(void *user, const uint8_t *bytes, size_t length)
{
    struct service *service = user;
    while (length > 0) {
        ssize_t sent = write(service->client, bytes, length);
        if (sent > 0) {
            bytes += sent;
            length -= (size_t)sent;
        } else if ((errno != EAGAIN && errno != EINTR) ||
                   (wait_for(service, service->client, POLLOUT, UINT64_MAX) & ~POLLOUT) ||
                   service->stopping) {
            return false;
        }
    }
    return true;
}

static bool sleep_until(void *user, uint64_t real_ns)
{
    /* A client that has only finished sending looks like one that has gone. It is waited for, but
     * not so long that a rubbish delay keeps the next client out. */
    enum {
        PATIENCE_NS = 1000000000
    };
    struct service *service = user;
    for (uint64_t now; (now = nsi_real_ns()) < real_ns && !service->stopping;) {
        short events = real_ns - now > PATIENCE_NS ? POLLRDHUP : 0;
        if (wait_for(service, service->client, events, real_ns - now)) {
            return false;
        }
    }
    return !service->stopping;
}

static void serve_client(struct service *service)
{
    while (wait_for_input(service, service->client)) {
        size_t size;
        uint8_t *room = serprog_room(service->programmer, &size);
        ssize_t got = read(service->client, room, size);
        if (got < 0 && (errno == EAGAIN || errno == EINTR)) {
            continue;
        }
        if (got <= 0 || !serprog_received(service->programmer, (size_t)got)) {
            return;
        }
    }
}

static bool take_client(struct service *service, struct nsi_error *error)
{
    struct serprog_server *server = service->server;
    if (!serprog_accept(server->listener, &service->client, error)) {
        return false;
    }
    if (service->client < 0) {
        return true;
    }
    server->clients++;
    serve_client(service);
    bool dismissed = serprog_dismiss(server->listener, service->client, error);
    if (serprog_hang_up(service->programmer) && !service->stopping) {
        nsi_say("client %" PRIu64 " left in the middle of a command, which has no effect",
                server->clients);
    }
    if (server->options.power_cycle && !service->stopping) {
        norsim_power_cycle(nsi_session_chip(server->session));
    }
    service->stopping |= server->options.once;
    return dismissed;
}

bool serprog_serve(struct serprog_server *server, struct nsi_error *error)
{
    struct service service = {.server = server};
    struct serprog_link link = {send_all, sleep_until, may_go_on, &service};
    service.programmer =
        serprog_new(nsi_session_chip(server->session), server->options.real_pace, link);
    if (!service.programmer) {
        return nsi_fail_memory(error);
    }
    bool ok = true;
    while (ok && wait_for_input(&service, server->listener->fd)) {
        ok = take_client(&service, error);
    }
    serprog_free(service.programmer);
    return ok;
}

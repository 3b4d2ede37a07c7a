/* The bus of `norsim run`: a session makes each `part`, and watches it. */
#ifndef NSI_SCRIPT_SESSION_BUS_H
#define NSI_SCRIPT_SESSION_BUS_H

#include "tool/run/script/bus.h"
#include "tool/session/session.h"

struct nsi_session_bus {
    struct nsi_bus bus;
    struct nsi_session *session;
};

struct nsi_session_bus nsi_session_bus(struct nsi_session *session);

#endif

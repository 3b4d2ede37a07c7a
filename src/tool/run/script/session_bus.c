#include "tool/run/script/session_bus.h"

static bool start(struct nsi_bus *bus, const struct nsi_script *script, const struct nsi_step *step,
                  struct nsi_error *error)
{
    (void)script;
    struct nsi_session *session = ((struct nsi_session_bus *)bus)->session;
    bus->chip = nsi_session_start_part(session, step->part.part, step->part.options, error);
    return bus->chip != NULL;
}

struct nsi_session_bus nsi_session_bus(struct nsi_session *session)
{
    return (struct nsi_session_bus){
        {.start = start, .frame = nsi_model_frame, .apply = nsi_model_apply}, session};
}

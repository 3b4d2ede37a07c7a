/* `norsim image info`. */
#include "tool/image/subcommand.h"

#include "tool/image/info/inspect.h"
#include "tool/session/console.h"
#include "tool/session/images.h"

int nsi_image_info_main(const struct nsi_image_request *request)
{
    struct nsi_image_facts facts;
    struct nsi_error error;
    norsim_chip *chip =
        nsi_copy_image(request->image, request->part, &request->config, &facts, &error);
    if (!chip) {
        return nsi_say_error(&error);
    }
    nsi_note_image_facts(request->image, &facts);
    json_t *inspection = nsi_inspect_chip(chip);
    norsim_free(chip);
    json_object_set_new(inspection, "state_file", json_boolean(facts.had_state));
    if (request->json || !inspection) {
        return nsi_print_result(inspection, NSI_EXIT_OK);
    }
    nsi_print_inspection(stdout, inspection);
    if (!facts.had_state) {
        (void)puts("There is no state file, so all but the array is as shipped.");
    }
    json_decref(inspection);
    return NSI_EXIT_OK;
}

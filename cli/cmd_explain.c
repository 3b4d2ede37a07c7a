#include "cli.h"

#include "parts/advice.h"
#include "tool/session/names.h"
#include "util/print.h"

static const enum norsim_severity worst_first[] = {NORSIM_ERROR, NORSIM_WARNING, NORSIM_NOTE};

static struct nsi_advice advice_of(const struct nsi_rule_info *rule)
{
    return nsi_rule_advice((enum nsi_rule)(rule - nsi_rules), NULL);
}

static json_t *rule_json(const struct nsi_rule_info *rule)
{
    return json_pack("{ss ss ss ss}", "rule", rule->name, "severity",
                     nsi_severity_name(rule->severity), "summary", rule->summary, "advice",
                     advice_of(rule).text);
}

static void print_markdown_row(const struct nsi_rule_info *rule)
{
    (void)printf("| `%s` | %s | %s |\n", rule->name, rule->summary, advice_of(rule).text);
}

static void print_row(const struct nsi_rule_info *rule)
{
    (void)printf("%-22s %-8s %s\n", rule->name, nsi_severity_name(rule->severity), rule->summary);
}

static void print_each(enum norsim_severity severity, void (*print)(const struct nsi_rule_info *))
{
    for (size_t i = 0; i < NSI_RULES; i++) {
        if (nsi_rules[i].severity == severity) {
            print(&nsi_rules[i]);
        }
    }
}

static void print_markdown(void)
{
    static const char *const headings[] = {
        [NORSIM_ERROR] = "Errors\n\nThe chip ignored or refused a command, or the result is "
                         "undefined. An error fails the run.",
        [NORSIM_WARNING] = "Warnings\n\nLegal, but irreversible or hardly intended. A warning "
                           "fails the run only under `--strict`.",
        [NORSIM_NOTE] = "Notes\n\nHarmless. Notes are counted, and `--notes` prints them.",
    };
    (void)puts("# Rules\n\n"
               "<!-- Made from the rule and family tables by: norsim explain --markdown -->\n\n"
               "Every finding names one of these rules. `norsim explain RULE` shows its entry, "
               "`--silence RULE`\ndrops it, and `--fatal RULE` makes it an error that stops the "
               "run. In C, `norsim_set_rule()` does both.");
    for (size_t i = 0; i < NSI_COUNT(worst_first); i++) {
        (void)printf("\n## %s\n\n| Rule | What happened | What to know |\n|---|---|---|\n",
                     headings[worst_first[i]]);
        print_each(worst_first[i], print_markdown_row);
    }
}

static int list_rules(const struct cli_args *args)
{
    if (args->json) {
        json_t *rules = json_array();
        for (size_t i = 0; i < NSI_RULES; i++) {
            json_array_append_new(rules, rule_json(&nsi_rules[i]));
        }
        return nsi_print_result(rules, NSI_EXIT_OK);
    }
    for (size_t i = 0; i < NSI_COUNT(worst_first); i++) {
        print_each(worst_first[i], print_row);
    }
    return NSI_EXIT_OK;
}

static int explain(const struct cli_args *args)
{
    if (cli_has(args, "markdown")) {
        if (args->json || args->operand_count) {
            cli_usage(args, "--markdown prints all the rules, and takes neither RULE nor --json");
        }
        print_markdown();
        return NSI_EXIT_OK;
    }
    if (!args->operand_count) {
        return list_rules(args);
    }
    /* A name is often pasted with the brackets that a finding puts around it. */
    char *name = args->operands[0] + (args->operands[0][0] == '[');
    name[strcspn(name, "]")] = '\0';
    struct nsi_error error;
    enum nsi_rule index;
    if (!nsi_parse_rule(name, &index, &error)) {
        return nsi_say_error(&error);
    }
    const struct nsi_rule_info *rule = &nsi_rules[index];
    if (args->json) {
        return nsi_print_result(rule_json(rule), NSI_EXIT_OK);
    }
    (void)printf("%s (%s)\n\n", rule->name, nsi_severity_name(rule->severity));
    nsi_print_wrapped(stdout, rule->summary, 0, 0, 80);
    (void)putchar('\n');
    nsi_print_wrapped(stdout, advice_of(rule).text, 0, 0, 80);
    return NSI_EXIT_OK;
}

static const struct cli_option options[] = {
    {"markdown", NULL, "print all the rules as a page of the manual", 0},
    {0},
};

const struct cli_command cli_command_explain = {
    .name = "explain",
    .summary = "say what a finding means and what to do about it",
    .operands = "[RULE]",
    .description = "Explains RULE, the name that a finding gives in brackets. Without RULE, lists "
                   "all the rules.",
    .example = "norsim explain no-write-enable",
    .options = options,
    .shared = CLI_JSON,
    .max_operands = 1,
    .run = explain,
};

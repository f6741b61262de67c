/* Joins problems and messages with the catalogue's texts and the servers that they name. */
#include "web/findings.h"

#include "base/json.h"
#include "catalogue/message.h"
#include "records/causes.h"
#include "records/headline.h"

static void write_blamed(void *out, const struct result_server *server, enum cause_kind narrowest)
{
    if (narrowest == CAUSE_OPERATOR)
        return; /* the zone's data is at fault, not a server */
    jw_open(out, '{');
    jw_string(jw_key(out, "name"), server->name);
    jw_string(jw_key(out, "address"), narrowest == CAUSE_ADDRESS ? server->address : NULL);
    jw_close(out, '}');
}

static void write_finding(struct buffer *out, const struct result *result,
                          const struct result_message *message)
{
    const struct catalogue_row *row = message->kind->row;
    struct buffer args = {0}, sentence = {0}, visible = {0};
    if (message->args)
        jr_write(&args, message->args);
    else
        buffer_add_text(&args, "{}");
    message_text_from_json(&sentence, message->kind, buffer_text(&args));
    text_for_terminal(&visible, buffer_text(&sentence));
    jw_open(out, '{');
    jw_string(jw_key(out, "testcase"), message->kind->testcase);
    jw_string(jw_key(out, "tag"), message->kind->tag);
    jw_string(jw_key(out, "level"), level_text(message->level));
    jw_raw(jw_key(out, "args"), args.data, args.size);
    jw_string(jw_key(out, "message"), buffer_text(&visible));
    jw_string(jw_key(out, "advice"), row ? row->advice : NULL);
    jw_open(jw_key(out, "servers"), '[');
    at_fault_each(result, message, write_blamed, out);
    jw_close(out, ']');
    jw_close(out, '}');
    buffer_free(&args);
    buffer_free(&sentence);
    buffer_free(&visible);
}

void findings_write(struct buffer *out, const struct result *result)
{
    jw_open(out, '[');
    for (int level = LEVEL_COUNT - 1; level >= 0; level--)
        for (size_t i = 0; i < result->message_count; i++)
            if ((int)result->messages[i].level == level)
                write_finding(out, result, &result->messages[i]);
    jw_close(out, ']');
}

static void write_problem(struct buffer *out, const struct result_problem *problem)
{
    const struct problem_info *info = problem_info_of(problem->kind);
    jr_write(out, problem->json);
    out->size--; /* its closing brace */
    jw_number(jw_key(out, "age_days"), problem->age_days);
    jw_string(jw_key(out, "title"), problem_title(problem->kind));
    jw_string(jw_key(out, "effect"), info ? info->effect : NULL);
    jw_string(jw_key(out, "repair"), info ? info->repair : NULL);
    jw_close(out, '}');
}

void diagnosis_write_members(struct buffer *out, const struct result *result,
                             const struct providers *providers)
{
    struct buffer headline = {0};
    bool judged = result && result_is_judged(result);
    if (judged) {
        bool given = same_text(jr_string(jr_get(result->json, "parent_source")), "given");
        result_headline(&headline, result, given ? "The given set-up" : "This domain");
    }
    jw_string(jw_key(out, "headline"), judged ? buffer_text(&headline) : NULL);
    buffer_free(&headline);
    jw_string(jw_key(out, "provider"), result && result->operator_name
                                           ? providers_title(providers, result->operator_name)
                                           : NULL);
    if (!judged) {
        jw_null(jw_key(out, "problems"));
        return;
    }
    jw_open(jw_key(out, "problems"), '[');
    for (size_t i = 0; i < result->problem_count; i++)
        write_problem(out, &result->problems[i]);
    jw_close(out, ']');
}

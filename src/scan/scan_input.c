/* Brings the input of `scan` to the scheduler, and reads the table of registrars beside it. */
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <sys/stat.h>

#include "dns/normalize.h"
#include "input/registrars.h"
#include "scan/intake.h"
#include "scan/scan.h"

static bool take_domain(void *context, const struct input_domain *domain)
{
    struct scan *scan = context;
    scan->input_began = true;
    if (!scan->listed_first)
        return scheduler_add(scan->scheduler, domain);
    done_domains_add(&scan->done, domain->text);
    return spool_push(&scan->spool, &scan->listed, domain);
}

static bool spools_hold(struct scan *scan, struct error *error)
{
    const struct error *failure =
        scan->spool.failed ? &scan->spool.error : scheduler_backlog(scan->scheduler).failure;
    if (failure)
        *error = *failure;
    return !failure;
}

static void *read_all(void *context)
{
    struct scan *scan = context;
    scan->input_ok =
        intake_read(scan->options.inputs, scan->options.input_count, &scan->input, scan->operators,
                    !scan->streaming, take_domain, scan, &scan->totals, &scan->input_error) &&
        spools_hold(scan, &scan->input_error);
    scan->input_ended = true;
    return NULL;
}

static bool comes_from_pipe(const struct scan *scan)
{
    const char *const *paths = scan->options.inputs;
    bool pipe = false;
    for (size_t i = 0; i < scan->options.input_count; i++) {
        struct stat status;
        if ((strcmp(paths[i], "-") != 0 ? stat(paths[i], &status) : fstat(0, &status)) != 0)
            return false; /* and the reader says what is wrong, before anything is sent */
        pipe |= S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode) || S_ISCHR(status.st_mode);
    }
    return pipe;
}

/* A pipe cannot be read to its end first. But until it has given a domain, no earlier file goes. */
static bool await_first_domain(struct scan *scan, struct error *error)
{
    const struct scan_options *options = &scan->options;
    const char *paths[] = {options->output, options->record, options->summary, options->metrics};
    bool replaces = false;
    struct stat status;
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        replaces |= paths[i] && !stat(paths[i], &status) && status.st_size;
    while (replaces && !scan->input_began && !scan->input_ended)
        poll(NULL, 0, 5);
    if (!scan->input_ended || scan->input_ok)
        return true;
    *error = scan->input_error;
    return false;
}

bool scan_read_registrars(struct scan *scan, struct error *error)
{
    if (!scan->options.registrars)
        return true;
    scan->settings.registrars = registrars_read(scan->options.registrars, error);
    if (!scan->settings.registrars)
        return false;
    dname origin[NAME_SIZE_MAX];
    if (scan->input.origin && name_normalize(scan->input.origin, origin, NULL))
        registrars_set_zone(scan->settings.registrars, origin);
    return true;
}

/* Once the input is read, the table's bare labels get its zone. */
static void place_registrars(struct scan *scan)
{
    struct registrars *registrars = scan->settings.registrars;
    if (!registrars_need_zone(registrars))
        return;
    registrars_set_zone(registrars, scan->totals.zone);
    if (name_is_root(scan->totals.zone))
        say("warning: %s has bare labels, which are taken to be top-level domains; if they are "
            "not, give their zone with --origin",
            scan->options.registrars);
}

void scan_count_registrar(struct scan *scan, const char *domain)
{
    dname name[NAME_SIZE_MAX];
    if (scan->settings.registrars)
        scan->without_registrar += !registrars_find(
            scan->settings.registrars, name_normalize(domain, name, NULL) ? name : NULL);
}

void scan_say_registrars(const struct scan *scan)
{
    if (!scan->without_registrar)
        return;
    /* Where none has one, it is likely the wrong table. */
    bool none = scan->without_registrar == scan_records(scan);
    if (none || !scan->options.quiet)
        say("%s%" PRIu64 " of %" PRIu64 " domains had no registrar in %s", none ? "warning: " : "",
            scan->without_registrar, scan_records(scan), scan->options.registrars);
}

bool scan_read_input(struct scan *scan, struct error *error)
{
    if (!scan->listed_first && !scan->input.index && !scan->input.draw.size &&
        !registrars_need_zone(scan->settings.registrars) && comes_from_pipe(scan)) {
        sigset_t all, old;
        sigfillset(&all);
        pthread_sigmask(SIG_SETMASK, &all, &old);
        scan->streaming = true; /* the thread reads it */
        if (pthread_create(&scan->reader, NULL, read_all, scan) != 0)
            scan->streaming = false;
        pthread_sigmask(SIG_SETMASK, &old, NULL);
        if (scan->streaming)
            return await_first_domain(scan, error);
    }
    read_all(scan);
    if (!scan->input_ok)
        *error = scan->input_error;
    else
        place_registrars(scan);
    return scan->input_ok;
}

bool scan_schedule_rest(struct scan *scan, struct error *error)
{
    struct spooled next;
    while (spool_pop(&scan->spool, &scan->listed, &next))
        if (!done_domains_has(&scan->done, next.text) &&
            !scheduler_add(scan->scheduler, &next.domain))
            break;
    done_domains_free(&scan->done);
    spool_close(&scan->spool);
    return spools_hold(scan, error);
}

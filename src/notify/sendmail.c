/* Starts the mail program, and waits for it. */
#include "notify/sendmail.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

static char **command_line(struct arena *arena, const char *program, const struct letter *letter)
{
    const char *const fixed[] = {"-oi", "-f", letter->from->address, "--"};
    size_t count = 0, most = strlen(program) + COUNT_OF(fixed) + letter->to_count + 1;
    const char **words = arena_zero(arena, most * sizeof *words);
    char *rest = arena_text(arena, program, strlen(program));
    const char *blanks = access(program, F_OK) == 0 ? "" : " \t";
    for (char *word; (word = strsep(&rest, blanks));)
        if (*word)
            words[count++] = word;
    for (size_t i = 0; i < COUNT_OF(fixed); i++)
        words[count++] = fixed[i];
    for (size_t i = 0; i < letter->to_count; i++)
        words[count++] = letter->to[i].address;
    return (char **)words;
}

/* The program reads the file itself, so it gets the whole mail even if this process is killed.
 * What it prints stays out of our standard output. Returns an errno. */
static int start(pid_t *child, char **words, const char *file)
{
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t ignored;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, file, O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
    sigemptyset(&ignored);
    sigaddset(&ignored, SIGPIPE);
    sigaddset(&ignored, SIGXFSZ);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &ignored);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
    int failure = posix_spawnp(child, words[0], &actions, &attributes, words, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return failure;
}

enum handed sendmail_hand_over(const char *program, const struct letter *letter, const char *file,
                               struct error *error)
{
    struct arena arena = {0};
    pid_t child, ended;
    int status = 0;
    signal(SIGCHLD, SIG_DFL); /* if our parent ignores it, the exit status would be lost */
    int failure = start(&child, command_line(&arena, program, letter), file);
    arena_free(&arena);
    if (failure) {
        error_set(error, "cannot run %s: %s", program, strerror(failure));
        return HANDED_NOT_STARTED;
    }
    while ((ended = waitpid(child, &status, 0)) < 0 && errno == EINTR)
        continue;
    if (ended < 0 || !WIFEXITED(status)) {
        error_set(error, "%s was killed", program);
        return HANDED_PERHAPS;
    }
    if (!WEXITSTATUS(status))
        return HANDED_OVER;
    error_set(error, "%s refused the mail to %s with status %d; it stays due", program,
              letter->to[0].address, WEXITSTATUS(status));
    return HANDED_REFUSED;
}
